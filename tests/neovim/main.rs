//! The language server, through the client of a headless Neovim that is set up as the manual says.

use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

const MANUAL: &str = include_str!("../../docs/reference/editors.md");

#[test]
fn neovim_gets_every_feature() {
    let (root, own) = (tempfile::tempdir().unwrap(), Path::new("tests/neovim").canonicalize());
    let (root, own) = (root.path(), own.unwrap());
    let (lines, _) = MANUAL.split_once("```lua\n").unwrap().1.split_once("```").unwrap();
    fs::write(root.join("init.lua"), lines).unwrap();
    fs::copy(own.join("session.lua"), root.join("session.lua")).unwrap();

    let model = root.join("gare d'été");
    fs::create_dir(&model).unwrap();
    for (file, line_end) in [("c0.eventb", "\n"), ("m0.eventb", "\r\n"), ("m1.eventb", "\n")] {
        let text = fs::read_to_string(own.join("model").join(file)).unwrap();
        fs::write(model.join(file), text.replace('\n', line_end)).unwrap();
    }

    let programs = Path::new(env!("CARGO_BIN_EXE_ebrust")).parent().unwrap().to_owned();
    let path = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths([programs].into_iter().chain(env::split_paths(&path))).unwrap();
    let homes = ["CONFIG", "DATA", "STATE", "CACHE"].map(|kind| (format!("XDG_{kind}_HOME"), root));
    let output = Command::new("nvim")
        .args(["--headless", "-n", "-i", "NONE", "-u", "../init.lua"])
        // The last command is reached only if the script fails to end the editor itself.
        .args(["-c", "luafile ../session.lua", "-c", "cquit"])
        .current_dir(&model)
        .envs(homes)
        .env("PATH", path)
        .env("EBRUST_CACHE_DIR", root.join("proofs"))
        .stdin(Stdio::null())
        .output()
        .expect("this test needs `nvim` on the PATH");
    let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success() && out.ends_with("all passed\n"), "{out}\n{err}");
}
