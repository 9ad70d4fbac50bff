//! `wasm-bindgen --target web`, without the test runner that makes the real tool slow to build.
//!
//! It is an example and no binary, so that `cargo install --git` finds only one binary to install.

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [module, folder, flags @ ..] = arguments.as_slice() else {
        return Err("usage: bindgen MODULE FOLDER [--reset] [--names]".into());
    };
    let has = |flag: &str| flags.iter().any(|given| given == flag);
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    bindgen.input_path(module).web(true)?.typescript(true).remove_producers_section(true);
    bindgen.remove_name_section(!has("--names")).reset_state_function(has("--reset")).generate(folder)?;
    Ok(())
}
