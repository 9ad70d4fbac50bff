//! `wasm-bindgen --target web`, without the test runner that makes the real tool slow to build.
//!
//! It is an example and no binary, so that `cargo install --git` finds only one binary to install.

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [module, folder, flags @ ..] = arguments.as_slice() else {
        return Err("usage: bindgen MODULE FOLDER [--reset]".into());
    };
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    bindgen.input_path(module).web(true)?.typescript(true).remove_name_section(true).remove_producers_section(true);
    bindgen.reset_state_function(flags == ["--reset"]).generate(folder)?;
    Ok(())
}
