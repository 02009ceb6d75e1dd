//! Loads each path given, and prints what is wrong with it.

use std::path::PathBuf;

fn main() {
    for path in std::env::args_os().skip(1).map(PathBuf::from) {
        let loaded = ebrust_notation::load(&path);
        for diagnostic in &loaded.diagnostics {
            print!("{}", loaded.sources.render(diagnostic, false));
        }
        println!("{}: {}", path.display(), if loaded.has_errors() { "errors" } else { "ok" });
    }
}
