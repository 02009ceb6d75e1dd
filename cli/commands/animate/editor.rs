//! The line editor: history, completion, and the keys that interrupt and leave.

use std::path::PathBuf;
use std::{env, fs};

use ebrust_animator::repl::{Completion, Vocabulary};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context};

use crate::terminal;

const HISTORY_LINES: usize = 1000;

pub struct Editor {
    inner: rustyline::Editor<Helper, FileHistory>,
    history: Option<PathBuf>,
}

struct Helper(Vocabulary);

impl Editor {
    pub fn new() -> rustyline::Result<Editor> {
        let config = Config::builder().completion_type(CompletionType::List);
        // With standard output in a file or a pipe, the line is still edited on the terminal.
        let config = config.behavior(rustyline::Behavior::PreferTerm);
        let config = config.max_history_size(HISTORY_LINES)?.build();
        let mut editor = Editor { inner: rustyline::Editor::with_config(config)?, history: file() };
        // Animation goes on without a history.
        let _ = editor.history.as_ref().map(|path| editor.inner.load_history(path));
        Ok(editor)
    }

    /// The next line, or several if they were pasted. `None` on Ctrl-D.
    pub fn read(&mut self, prompt: &str, words: Vocabulary) -> rustyline::Result<Option<String>> {
        self.inner.set_helper(Some(Helper(words)));
        loop {
            match self.inner.readline(&terminal::plain(prompt)) {
                Ok(line) => {
                    self.remember(&line);
                    return Ok(Some(line));
                }
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Io(error))
                    if error.kind() == std::io::ErrorKind::InvalidData =>
                {
                    terminal::warn("That was not UTF-8.\n");
                }
                Err(ReadlineError::Eof) => return Ok(None),
                Err(error) => return Err(error),
            }
        }
    }

    fn remember(&mut self, text: &str) {
        for line in text.lines().filter(|line| terminal::plain(line) == *line) {
            let _ = self.inner.add_history_entry(line);
        }
        if let Some(path) = &self.history {
            let _ = path.parent().map(fs::create_dir_all);
            let _ = self.inner.append_history(path);
        }
    }
}

/// Where the history is kept. Only Linux has a folder for state.
fn file() -> Option<PathBuf> {
    let chosen = env::var_os("EBRUST_HISTORY").filter(|path| !path.is_empty());
    let usual = || Some(dirs::state_dir().or_else(dirs::cache_dir)?.join("ebrust/history"));
    chosen.map(PathBuf::from).or_else(usual)
}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let (start, mut pairs) = match self.0.complete(&line[..at]) {
            Completion::File => FilenameCompleter::new().complete_path(line, at)?,
            Completion::Words(start, words) => {
                let pair = |word: String| Pair { display: word.clone(), replacement: word };
                (start, words.into_iter().map(pair).collect())
            }
        };
        // The editor would send control codes in a name to the terminal as they are.
        pairs.retain(|pair| terminal::plain(&pair.replacement) == pair.replacement);
        Ok((start, pairs))
    }
}

impl rustyline::hint::Hinter for Helper {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Helper {}
impl rustyline::validate::Validator for Helper {}
impl rustyline::Helper for Helper {}
