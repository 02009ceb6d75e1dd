//! One project: when it is proved, and which of its verdicts still stand.
//!
//! A verdict is shown only while the [basis](super::analysis::Bases) of its component is the same
//! three times over: in the files that were proved, in the files now, and in the editor now.

use ebrust_project::foundations;
use ebrust_project::paths::{self, Stamp};

use super::analysis::{Analysis, Bases};
use super::prover::{Attempt, Launcher, News, Proofs, Run};
use super::workspace::{Documents, Home};

pub struct Project {
    home: Home,
    /// The project as the editor has it.
    pub analysis: Analysis,
    /// The files when they were last read, and what they held then.
    stamps: Option<Vec<Stamp>>,
    saved: Bases,
    /// It started after `stamps` were taken, and is dropped when they change.
    run: Option<Run>,
    /// Its obligations, with the verdicts that have arrived. They go when it goes.
    arrived: Option<Vec<Attempt>>,
    /// Whether a run has ended since `stamps` were taken.
    tried: bool,
    /// The last report, or why there is none, and what the files held for it.
    pub proofs: Result<Proofs, String>,
    proved: Bases,
}

impl Project {
    pub fn new(home: Home, documents: &Documents, launcher: &Launcher) -> Project {
        let mut project = Project {
            analysis: Analysis::new(&home, documents),
            home,
            stamps: None,
            saved: Bases::new(),
            run: None,
            arrived: None,
            tried: false,
            proofs: Ok(Proofs::default()),
            proved: Bases::new(),
        };
        project.update(documents, false, launcher);
        project
    }

    /// Has the files read and proved again, whatever their stamps say.
    pub fn forget_disk(&mut self) {
        self.stamps = None;
    }

    /// Says whether anything was new.
    pub fn update(&mut self, documents: &Documents, edited: bool, launcher: &Launcher) -> bool {
        // The news is taken first: stamps that are the same after it vouch for what was read.
        let news = self.run.as_ref().map(Run::news).unwrap_or_default();
        let (has_news, mut report) = (!news.is_empty(), self.take_in(news));
        let rewritten = self.read_disk();
        if rewritten {
            (report, self.run, self.arrived, self.tried) = (None, None, None, false);
        }
        if edited || rewritten {
            self.analysis = Analysis::new(&self.home, documents);
        }
        let is_wanted = !self.tried && self.saved.keys().any(|name| self.is_saved(name));
        match &self.home {
            Home::Disk(root) if is_wanted && self.run.is_none() => match launcher.start(root) {
                Ok(run) => self.run = Some(run),
                Err(error) => report = Some(Err(format!("it could not be started: {error}"))),
            },
            _ if !is_wanted => (self.run, self.arrived) = (None, None),
            _ => {}
        }
        let Some(report) = report else { return edited || rewritten || has_news };
        self.proved = if report.is_ok() { self.saved.clone() } else { Bases::new() };
        (self.proofs, self.run, self.arrived, self.tried) = (report, None, None, true);
        true
    }

    /// Notes the verdicts, and gives the report if that is among the news.
    fn take_in(&mut self, news: Vec<News>) -> Option<Result<Proofs, String>> {
        for own in news {
            match own {
                News::Pending(all) => self.arrived = Some(all),
                News::Decided(at, verdict) => {
                    if let Some(attempt) = self.arrived.as_mut().and_then(|all| all.get_mut(at)) {
                        attempt.verdict = verdict;
                    }
                }
                News::Report(report) => return Some(report),
            }
        }
        None
    }

    /// Obligations among which are those of the component as it is now, and its open lemmas. They
    /// are from the last report while that stands, and else from the run in progress.
    pub fn verdicts(&self, component: &str) -> Option<(&[Attempt], Vec<String>)> {
        if let (Ok(proofs), true) = (&self.proofs, self.stands(component)) {
            let row = proofs.components.iter().find(|row| row.name == component);
            return Some((&proofs.obligations, row.map_or(Vec::new(), |row| row.rests_on.clone())));
        }
        let all = self.arrived.as_ref().filter(|_| self.is_saved(component))?;
        let below = foundations(&self.analysis.loaded.project, component);
        let open = all.iter().filter(|own| own.lemma && !own.is_proved());
        let open = open.filter(|own| below.contains(&&*own.component));
        Some((all, open.map(|own| format!("{}/{}", own.component, own.name)).collect()))
    }

    /// Says whether the files have changed.
    fn read_disk(&mut self) -> bool {
        let Home::Disk(root) = &self.home else { return false };
        let stamps = Some(paths::stamps(root));
        if stamps == self.stamps {
            return false;
        }
        (self.stamps, self.saved) = (stamps, Analysis::new(&self.home, &Documents::new()).bases);
        true
    }

    /// Whether the component has no error, and rests on no unsaved text.
    pub fn is_saved(&self, component: &str) -> bool {
        self.saved.get(component).is_some_and(|on| self.analysis.bases.get(component) == Some(on))
    }

    /// Whether the last report speaks of the component as it is now.
    pub fn stands(&self, component: &str) -> bool {
        self.is_saved(component) && self.proved.get(component) == self.saved.get(component)
    }

    /// Why a component has no verdicts.
    pub fn obstacle(&self, component: &str) -> Option<&'static str> {
        Some(match () {
            () if self.verdicts(component).is_some() => return None,
            () if !self.analysis.bases.contains_key(component) => "there are errors",
            () if !self.is_saved(component) => "the editor's text is not what is saved",
            () if self.run.is_some() => "the prover is at work",
            () => "the prover failed",
        })
    }
}
