//! A certificate as it is kept in a file.

use serde::{Deserialize, Serialize};

use crate::digest::{Digest, Fields};
use crate::stored::Stored;

/// The version that is written. Every later release reads it.
const FORMAT: u32 = 1;
/// The bytes that a file may have.
pub const LONGEST: usize = 64 << 20;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File<P> {
    format: u32,
    obligation: String,
    sequent: String,
    checksum: String,
    proof: P,
}

/// What every format has.
#[derive(Deserialize)]
struct Version {
    format: u32,
}

/// The text of the certificate for the obligation of this name, whose sequent has this digest.
pub fn write(obligation: &str, sequent: Digest, proof: &Stored) -> String {
    let (obligation, sequent, checksum) = (obligation.into(), hex(sequent), checksum(proof));
    let file = File { format: FORMAT, obligation, sequent, checksum, proof };
    serde_json::to_string(&file).expect("it has no map") + "\n"
}

/// The error says why the text is no certificate for this obligation.
pub(crate) fn read(text: &[u8], obligation: &str, sequent: Digest) -> Result<Stored, String> {
    if text.len() > LONGEST {
        return Err(format!("it is larger than the limit of {} MiB", LONGEST >> 20));
    }
    let file: File<Stored> = match serde_json::from_slice(text) {
        Ok(file @ File { format: FORMAT, .. }) => file,
        other => {
            return Err(match (serde_json::from_slice(text), other) {
                (Ok(Version { format }), _) if format != FORMAT => {
                    format!("it has format {format}, and this release reads format {FORMAT}")
                }
                (_, other) => format!("it is damaged: {}", other.err().expect("it was not read")),
            });
        }
    };
    if file.checksum != checksum(&file.proof) {
        return Err("it is damaged: its checksum is wrong".into());
    }
    if file.obligation != obligation {
        return Err(format!("it is for another obligation, `{}`", file.obligation));
    }
    if file.sequent != hex(sequent) {
        return Err("it is for another sequent: the model has changed since it was written".into());
    }
    Ok(file.proof)
}

/// It shows damage. It is no signature, and nothing rests on it: the proof is replayed anyway.
fn checksum(proof: &Stored) -> String {
    hex(Fields::default().add(serde_json::to_vec(proof).expect("it has no map")).digest())
}

pub fn hex(digest: Digest) -> String {
    format!("{:032x}", u128::from_be_bytes(digest))
}
