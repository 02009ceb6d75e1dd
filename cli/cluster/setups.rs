//! Model checking on a cluster: a job is the model, the call's flags and some of its instances.

use std::ops::{ControlFlow, Range, RangeInclusive};

use ebrust_machine::Limits;
use ebrust_machine::trace::Saved;
use ebrust_project::modelcheck::{Farm, Searched};
use ebrust_project::{Log, Project};
use serde::{Deserialize, Serialize};

use super::Cluster;
use super::job::Task;
use super::model::Model;
use super::prove::indices;
use super::share::{Until, Work};
use crate::commands::modelcheck::Call;

#[derive(Clone, Serialize, Deserialize)]
pub struct Job {
    model: Model,
    call: Call,
    setups: Vec<Saved>,
}

pub struct Searches<'a> {
    cluster: &'a mut Cluster,
    blank: Job,
}

struct Round<'a> {
    blank: &'a Job,
    setups: &'a [Saved],
    results: Vec<Option<Searched>>,
}

impl<'a> Searches<'a> {
    pub fn new(cluster: &'a mut Cluster, call: &Call, project: &Project) -> Searches<'a> {
        let (mut call, mut log) = (call.clone(), Log::default());
        project.settings(&mut log);
        let model = Model::new(&call.path, &log.sources);
        call.path.clear();
        Searches { cluster, blank: Job { model, call, setups: Vec::new() } }
    }
}

impl Farm for Searches<'_> {
    fn search(&mut self, setups: &[Saved], limits: &Limits) -> Vec<Option<Searched>> {
        let mut round = Round { blank: &self.blank, setups, results: vec![None; setups.len()] };
        self.cluster.share(&mut round, Until { stop: &limits.stop, deadline: limits.deadline });
        round.results
    }
}

impl Work for Round<'_> {
    type Reply = Vec<Searched>;

    fn items(&self) -> u64 {
        self.setups.len() as u64
    }

    fn sizes(&self) -> RangeInclusive<u64> {
        1..=32
    }

    fn task(&mut self, items: Range<u64>) -> Task {
        Task::Search(Box::new(Job {
            setups: self.setups[indices(items)].to_vec(),
            ..self.blank.clone()
        }))
    }

    /// As on one machine, the violation to report is that of the first instance which has one.
    fn take(&mut self, items: Range<u64>, reply: Vec<Searched>) -> Result<ControlFlow<()>, String> {
        self.results[indices(items)]
            .iter_mut()
            .zip(reply)
            .for_each(|(own, result)| *own = Some(result));
        let mut known = self.results.iter().map_while(Option::as_ref);
        let is_settled = known.any(|result| matches!(result, Searched::Violated));
        Ok(if is_settled { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    }
}

impl Job {
    pub(super) fn run(&self, limits: &Limits) -> Result<Vec<Searched>, String> {
        let (_folder, path) = self.model.unpack()?;
        let (mut options, mut log) = (self.call.options(), Log::default());
        (options.limits.jobs, options.limits.deadline) = (limits.jobs, limits.deadline);
        Project::open(path).search_setups(&options, &self.setups, &mut log).ok_or_else(|| {
            let cause = log.first_error().map_or("it has errors", |error| &error.message);
            format!("the model does not run there: {cause}")
        })
    }
}
