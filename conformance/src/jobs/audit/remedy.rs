//! Remedies that have been tried: the manifest is edited, and searched again.

use std::fmt;

use backstack_model::Api;
use itertools::Itertools;
use serde::Serialize;

use super::app::Manifest;
use super::edit::Edit;
use super::hazard::Hazard;
use super::search::{Cause, Search, Survey, Witness};
use super::{Request, is_note};
use crate::app::short_name;
use crate::support::error::Result;

#[derive(Debug, Serialize)]
pub(crate) struct Remedy {
    /// The edits in a sentence.
    pub(crate) change: String,
    edits: Vec<Edit>,
    /// The hazards that the app has only after it.
    brings: Vec<Brought>,
}

#[derive(Debug, Serialize)]
struct Brought {
    id: Hazard,
    activity: String,
    note: bool,
    #[serde(skip)]
    short_name: String,
}

/// An app as it is.
pub(super) struct Original<'a> {
    pub(super) manifests: &'a [Manifest],
    pub(super) survey: &'a Survey,
    pub(super) request: &'a Request,
}

impl Original<'_> {
    pub(super) fn levels(&self) -> Vec<Api> {
        self.manifests
            .iter()
            .flat_map(|it| it.levels.iter().copied())
            .collect()
    }

    /// Those of `candidates` that remove the hazard at every level, the most harmless first.
    pub(super) fn remedies(
        &self,
        witness: &Witness,
        candidates: Vec<Vec<Edit>>,
        search: &mut Search,
    ) -> Result<Vec<Remedy>> {
        let (cause, mut remedies) = (witness.cause(), Vec::<Remedy>::new());
        for edits in candidates {
            let is_enough =
                |it: &Remedy| it.findings() == 0 && it.edits.iter().all(|it| it.is_part_of(&edits));
            if remedies.iter().any(is_enough) {
                continue;
            }
            let mut manifests = self.manifests.to_vec();
            edits.iter().for_each(|it| it.apply(&mut manifests));
            let after =
                search.survey(&manifests, |name| edits.iter().any(|it| it.bears_on(name)))?;
            if search.extent.complete && !after.found.contains_key(&cause) {
                let blamed = witness.usage.attributes(witness.symptom.blamed);
                let words = edits.iter().map(|it| it.in_words(blamed)).join(", and ");
                remedies.push(Remedy {
                    change: format!("{}{}.", words[..1].to_uppercase(), &words[1..]),
                    brings: self.brought(&after),
                    edits,
                });
            }
        }
        // One that only moves the hazard to another activity is a last resort.
        let moves_it = |it: &Remedy| it.brings.iter().any(|it| it.id == cause.hazard);
        if !remedies.iter().all(moves_it) {
            remedies.retain(|it| !moves_it(it));
        }
        remedies.sort_by_key(Remedy::findings);
        Ok(remedies)
    }

    /// What was not there, or was only a note.
    fn brought(&self, after: &Survey) -> Vec<Brought> {
        let severity = |survey: &Survey, cause: &Cause| {
            let witnesses = survey.found.get(cause)?.values();
            witnesses.map(|it| !is_note(it, self.request)).max()
        };
        let worse = after
            .found
            .iter()
            .filter(|it| severity(after, it.0) > severity(self.survey, it.0));
        let brought = worse.filter_map(|(cause, levels)| {
            let witness = levels.values().next()?;
            Some(Brought {
                id: cause.hazard,
                activity: witness.blamed().to_owned(),
                note: severity(after, cause) == Some(false),
                short_name: short_name(witness.usage.device.activity(witness.symptom.blamed))
                    .to_owned(),
            })
        });
        brought.collect()
    }
}

impl Edit {
    fn is_part_of(&self, edits: &[Self]) -> bool {
        edits.iter().any(|other| match (self, other) {
            (Self::RemoveAttribute { attribute, .. }, Self::RemoveAffinity { .. }) => {
                *attribute == "taskAffinity"
            }
            _ => self == other,
        })
    }
}

impl Remedy {
    fn findings(&self) -> usize {
        self.brings.iter().filter(|it| !it.note).count()
    }
}

impl fmt::Display for Remedy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = self.brings.iter().map(|it| match it.note {
            true => format!("the note {}", it.id),
            false => format!("{} on {}", it.id, it.short_name),
        });
        match words.unique().join(" and ") {
            words if words.is_empty() => write!(f, "{} That brings no other hazard.", self.change),
            words => write!(f, "{} That brings {words}.", self.change),
        }
    }
}
