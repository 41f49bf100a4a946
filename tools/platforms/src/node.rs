//! Input, output and files, which run.js lends to WebAssembly.

use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = host, js_name = readLine)]
    pub(crate) fn read_line() -> Option<String>;

    #[wasm_bindgen(js_namespace = host, js_name = readFile)]
    pub(crate) fn read_file(path: &str) -> Option<Vec<u8>>;

    #[wasm_bindgen(js_namespace = host)]
    pub(crate) fn write(bytes: &[u8]);

    #[wasm_bindgen(js_namespace = console)]
    fn error(message: &str);
}

/// Left alone, a panic is a trap that says nothing.
pub(crate) fn report_panics() {
    std::panic::set_hook(Box::new(|panic| error(&panic.to_string())));
}
