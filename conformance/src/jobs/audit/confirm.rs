//! Replays findings on Android's own code.

use std::fmt;

use itertools::Itertools;
use serde::Serialize;

use super::Finding;
use crate::host::android::Android;
use crate::player::Choice;
use crate::scenario::{self, Script, Status};
use crate::support::error::Result;

#[derive(Debug, Serialize)]
#[serde(tag = "status", rename_all = "kebab-case")]
pub(crate) enum Confirmation {
    Confirmed {
        api: u32,
    },
    /// Android does not do what the model does.
    Contradicted {
        api: u32,
        reason: String,
    },
    NotReplayed {
        reason: String,
    },
}

/// Each level takes a JVM of its own, so they go one after another.
pub(crate) fn confirm(findings: &mut [Finding]) -> Result<()> {
    let android = Choice::Android.open()?;
    let by_level = findings
        .iter_mut()
        .sorted_by_key(|it| it.on_android.as_ref().map(|it| it.0));
    for finding in by_level {
        let Some((level, scenario)) = &finding.on_android else {
            let reason = format!("it runs at {} only", Android::levels_in_words());
            finding.confirmation = Some(Confirmation::NotReplayed { reason });
            continue;
        };
        let played = scenario::play(&Script::new(scenario.clone())?, *level, &android)?;
        let (api, reason) = (level.level(), played.reason.unwrap_or_default());
        finding.confirmation = Some(match played.status {
            Status::Passed => Confirmation::Confirmed { api },
            Status::Failed if !played.subject_ended => Confirmation::Contradicted { api, reason },
            _ => Confirmation::NotReplayed { reason },
        });
    }
    Ok(())
}

impl fmt::Display for Confirmation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Confirmed { api } => write!(f, "Confirmed on Android's own code at API {api}."),
            Self::Contradicted { api, reason } => write!(
                f,
                "Not confirmed: Android's own code differs at API {api}: {reason}"
            ),
            Self::NotReplayed { reason } => {
                write!(f, "Not replayed on Android's own code: {reason}.")
            }
        }
    }
}
