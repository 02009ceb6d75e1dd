//! Between the editor's URIs and paths.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde_json::Value;

const IN_PATH: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');
const IN_URI: &AsciiSet = &IN_PATH.remove(b':').remove(b'%');

/// A document that is no file gets a relative path, which only serves to name it.
pub fn to_path(uri: &Uri) -> PathBuf {
    let local = uri.as_str().strip_prefix("file:").and_then(|rest| match rest.strip_prefix("//") {
        Some(rest) => Some(rest.strip_prefix("localhost").unwrap_or(rest)),
        None => rest.starts_with('/').then_some(rest),
    });
    match local.filter(|path| path.starts_with('/')) {
        Some(path) => OsString::from_vec(percent_decode_str(path).collect()).into(),
        None => uri.as_str().trim_start_matches('/').into(),
    }
}

pub fn of_path(path: &Path) -> Option<Uri> {
    format!("file://{}", percent_encode(path.as_os_str().as_bytes(), IN_PATH)).parse().ok()
}

/// Some editors leave brackets or accents in a URI as they are, which `Uri` would refuse.
pub fn mend(params: &mut Value) {
    if let Some(Value::String(uri)) = params.pointer_mut("/textDocument/uri")
        && uri.parse::<Uri>().is_err()
    {
        *uri = percent_encode(uri.as_bytes(), IN_URI).to_string();
    }
}
