//! Playing many scenarios on one subject.

use std::collections::BTreeSet;

use backstack_model::Api;

use crate::host::android::Android;
use crate::player::Target;
use crate::scenario::{self, Script, Status};
use crate::support::error::Result;

/// How a scenario went, and why if it did not simply pass.
pub(crate) type Ending = (Status, Option<String>);

/// Gives an ending for each script: the worst among its levels.
pub(crate) fn run_all(
    scripts: &[Script],
    asked: Option<Api>,
    target: &Target,
) -> Result<Vec<Ending>> {
    asked.map(|api| target.prepare(api)).transpose()?;
    let mut endings: Vec<Option<Ending>> = vec![None; scripts.len()];
    let mut ended: Option<String> = None;
    for (level, at) in order(scripts, asked, target) {
        let (script, worst) = (&scripts[at], &mut endings[at]);
        if worst.as_ref().is_some_and(|it| it.0 == Status::Failed) {
            continue;
        }
        if let Some(id) = &ended {
            *worst = Some((Status::Skipped, Some(format!("the subject ended in {id}"))));
            continue;
        }
        let played = scenario::run(script, level, target)?;
        ended = played.subject_ended.then(|| script.scenario.id.clone());
        if worst.as_ref().is_none_or(|it| played.status >= it.0) {
            *worst = Some((played.status, played.reason));
        }
    }
    let uncovered = format!("Android runs at {} only", Android::levels_in_words());
    let skipped = || (Status::Skipped, Some(uncovered.clone()));
    let endings = endings.into_iter();
    Ok(endings.map(|it| it.unwrap_or_else(skipped)).collect())
}

/// Each level of Android takes a JVM of its own, so there the levels go one after another.
fn order(
    scripts: &[Script],
    asked: Option<Api>,
    target: &Target,
) -> BTreeSet<(Option<Api>, usize)> {
    let levels = |script: &Script| match asked {
        None if target.is_android() => {
            let levels = script.levels(None).into_iter();
            levels.filter(|&it| Android::covers(it)).map(Some).collect()
        }
        _ => vec![asked],
    };
    let plays = scripts.iter().enumerate();
    (plays.flat_map(|(at, script)| levels(script).into_iter().map(move |level| (level, at))))
        .collect()
}

/// The highest of a scenario's levels that the target has, or else the default one.
pub(crate) fn highest_level(script: &Script, target: &Target) -> Api {
    let levels = script.levels(None).into_iter();
    let offered = levels.filter(|&api| !target.is_android() || Android::covers(api));
    offered.max().unwrap_or_default()
}
