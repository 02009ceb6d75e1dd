//! Reading and writing the files.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use serde_json::Value;

use super::{FORMAT, Saved};

const MAX_FILE_MIB: u64 = 256;

/// Reads a saved trace, what `ebrust modelcheck --json` printed, or a `.prob2trace` of ProB's.
///
/// # Errors
/// A sentence that names the file and the cause.
pub fn load(path: &Path) -> Result<Saved, String> {
    ebrust_notation::inputs::note(path);
    let name = path.display();
    let object = read(path).map_err(|error| match error.io_error_kind() {
        Some(_) => format!("cannot read `{name}`: {}", io::Error::from(error)),
        None => format!("`{name}` is not a trace, since it is not JSON: {error}"),
    })?;
    if object.get("transitionList").is_some() {
        return super::prob::read(object).map_err(|why| format!("`{name}` is damaged: {why}"));
    }
    match object["format"].as_u64() {
        Some(1..=FORMAT) => {}
        Some(later @ 1..) => {
            let own = env!("CARGO_PKG_VERSION");
            return Err(format!(
                "`{name}` has format {later}, from a later release; ebrust {own} reads format \
                 {FORMAT}"
            ));
        }
        _ => return Err(format!("`{name}` is not a trace: it has no `format` number")),
    }
    if object["trace"].is_null() {
        let verdict = object["verdict"].as_str().map(|word| format!("; its verdict is `{word}`"));
        return Err(format!("`{name}` holds no trace{}", verdict.unwrap_or_default()));
    }
    let unread = unread_keys(&object);
    let saved = serde_json::from_value(object);
    Ok(Saved { unread, ..saved.map_err(|error| format!("`{name}` is damaged: {error}"))? })
}

/// See [`Saved::unread`]. The rest of a command's JSON is no part of the trace, and is not named.
fn unread_keys(file: &Value) -> BTreeMap<String, bool> {
    let unknown = |object: &Value, known: &[&str]| {
        let keys = object.as_object().into_iter().flat_map(|object| object.keys());
        let is_slip = |key: &str| {
            let is_near = |own: &&str| strsim::osa_distance(&key.to_lowercase(), own) <= 1;
            key.len() < 20 && known.iter().any(is_near)
        };
        let unknown = keys.filter(|key| !known.contains(&key.as_str()));
        Vec::from_iter(unknown.map(|key| (key.clone(), is_slip(key))))
    };
    let own = unknown(file, &["machine", "concrete", "sizes", "constants", "violation"]);
    let steps = file["trace"].as_array().into_iter().flatten();
    let steps = steps.flat_map(|step| unknown(step, &["event", "parameters", "state", "refines"]));
    // These are in the commands' JSON.
    let own = own.into_iter().filter(|(key, is_slip)| *is_slip && key != "violations");
    own.chain(steps).collect()
}

fn read(path: &Path) -> serde_json::Result<Value> {
    let too_large = || {
        let cause = format!("it holds more than the limit of {MAX_FILE_MIB} MiB");
        Err(serde_json::Error::io(io::Error::other(cause)))
    };
    let (file, limit) = (File::open(path).map_err(serde_json::Error::io)?, MAX_FILE_MIB << 20);
    if file.metadata().is_ok_and(|file| file.len() > limit) {
        return too_large();
    }
    // A pipe has no length to ask for.
    let mut file = BufReader::new(file.take(limit + 1));
    let mark = "\u{FEFF}".as_bytes();
    if file.fill_buf().map_err(serde_json::Error::io)?.starts_with(mark) {
        file.consume(mark.len());
    }
    let object = serde_json::from_reader(&mut file);
    if file.get_ref().limit() == 0 { too_large() } else { object }
}

/// Puts `text` in a file by way of a draft beside it, so that a failure loses nothing.
pub fn write(path: &Path, text: &str) -> Result<(), String> {
    replace(path, text).map_err(|error| format!("cannot write `{}`: {error}", path.display()))
}

fn replace(path: &Path, text: &str) -> io::Result<()> {
    // A link stays a link, and what it points to is replaced.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let old = fs::metadata(&path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return Err(io::Error::other("it is not a regular file"));
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::other("it is read-only"));
    }
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Made as any new file is, where a temporary one would be readable by its owner alone.
    let create = |draft: &Path| File::create_new(draft);
    let mut draft = tempfile::Builder::new().make_in(folder, create)?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.write_all(text.as_bytes())?;
    draft.as_file().sync_all()?;
    draft.persist(&path)?;
    Ok(())
}
