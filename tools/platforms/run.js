// Runs draw-scenes in Node: `node run.js BINDINGS.js`. It lends what src/node.rs imports.

const fs = require("node:fs");

const INPUT = 0;
const OUTPUT = 1;
const NEWLINE = 10;

globalThis.host = {
  readLine() {
    const line = [];
    const byte = Buffer.alloc(1);
    while (fs.readSync(INPUT, byte) === 1) {
      if (byte[0] === NEWLINE) {
        return Buffer.from(line).toString();
      }
      line.push(byte[0]);
    }
    return undefined;
  },

  readFile(path) {
    try {
      return fs.readFileSync(path);
    } catch {
      return undefined;
    }
  },

  write(bytes) {
    fs.writeFileSync(OUTPUT, bytes);
  },
};

// Loading the module runs its `main`.
require(process.argv[2]);
