//! `wasm-bindgen --target web`, without the test runner that makes the real tool slow to build.
//!
//! It is an example and no binary, so that `cargo install --git` finds only one binary to install.

use std::error::Error;

use walrus::{FunctionId, Module, ValType, ir::UnaryOp};

/// On stable Rust, `libm` works these out in software, which was a fifth of a plan's time. IEEE 754
/// fixes their results to the bit, so wasm's own instructions can stand in.
const INSTRUCTIONS: [(&str, UnaryOp); 3] = [
    ("::math::sqrt::sqrt", UnaryOp::F64Sqrt),
    ("::math::floor::floor", UnaryOp::F64Floor),
    ("::math::ceil::ceil", UnaryOp::F64Ceil),
];

fn use_instructions(module: &mut Module) {
    for (path, instruction) in INSTRUCTIONS {
        let is_it = |function: &&walrus::Function| {
            // Some compilers end a name with its hash.
            let name = function.name.as_deref().and_then(|name| name.split("::h").next()).unwrap_or_default();
            let takes_one_number = module.types.params_results(function.ty()) == (&[ValType::F64], &[ValType::F64]);
            name.starts_with("libm") && name.ends_with(path) && takes_one_number
        };
        let found: Vec<FunctionId> = module.funcs.iter().filter(is_it).map(walrus::Function::id).collect();
        for id in found {
            let function = module.funcs.get_mut(id).kind.unwrap_local_mut();
            let argument = function.args[0];
            let mut body = function.builder_mut().func_body();
            body.instrs_mut().clear();
            body.local_get(argument).unop(instruction);
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [module, folder, flags @ ..] = arguments.as_slice() else {
        return Err("usage: bindgen MODULE FOLDER [--reset] [--names]".into());
    };
    let has = |flag: &str| flags.iter().any(|given| given == flag);
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    bindgen.input_path(module).web(true)?.typescript(true).remove_producers_section(true);
    bindgen.remove_name_section(!has("--names")).reset_state_function(has("--reset"));
    let mut output = bindgen.generate_output()?;
    use_instructions(output.wasm_mut());
    output.emit(folder)?;
    Ok(())
}
