//! The parts of the core that the planner's module leaves out, and that a worker loads when it needs them.
#![cfg(target_arch = "wasm32")]

use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = meltpathHost)]
extern "C" {
    fn panicked(message: &str);
}

/// Answers a task that the planner's module sent.
#[wasm_bindgen]
pub fn serve(task: &[u8]) -> Vec<u8> {
    std::panic::set_hook(Box::new(|panic| panicked(&panic.to_string())));
    meltpath::shell::extras::serve(task)
}
