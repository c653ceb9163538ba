//! Usage: bindgen MODULE FOLDER. Does the work of the wasm-bindgen program, whose version must be that of the
//! crate. Here one lock file holds both, and that program's test runner need not be built.

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let [_, module, folder] = &std::env::args_os().collect::<Vec<_>>()[..] else {
        bail!("usage: bindgen MODULE FOLDER")
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).out_name("core").web(true)?.typescript(true);
    bindgen.omit_default_module_path(true).generate(folder)
}
