//! Writes the JavaScript through which Node loads a WebAssembly file: `bind-to-node FILE FOLDER`.
//!
//! The `wasm-bindgen` command does the same, but must be installed in exactly the version that
//! Cargo.lock names.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [file, folder] = arguments.as_slice() else {
        return Err("usage: bind-to-node FILE FOLDER".into());
    };

    let mut bindgen = Bindgen::new();
    bindgen.input_path(file).nodejs(true)?;
    bindgen.generate(folder)?;
    Ok(())
}
