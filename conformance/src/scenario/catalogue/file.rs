//! A file of rules as it is stored. The doc comments here become the JSON Schema's descriptions.

use std::ops::RangeInclusive;

use backstack_model::Api;
use schemars::JsonSchema;
use serde::de::{Error as _, IgnoredAny};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use crate::scenario::{Scenario, Script, check_version};
use crate::support::error::{Error, Result};
use crate::support::{text, unknown_name};

/// The newest version of the format that this build reads.
const FORMAT: u32 = 1;

/// Rules for `backstack verify --rules`.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct RuleFile {
    /// Where an editor finds the schema. It has no other effect.
    #[serde(rename = "$schema", default)]
    _schema: Option<String>,
    /// The version of the format.
    #[serde(rename = "format")]
    #[schemars(range(min = 1, max = FORMAT))]
    _format: u32,
    pub(super) rules: Vec<Statement>,
}

impl RuleFile {
    pub(super) fn parse(content: &str) -> Result<Self> {
        /// Read first, so that a newer file is called newer and not misspelt.
        #[derive(Deserialize)]
        #[serde(expecting = "an object with `format` and `rules`")]
        struct Head {
            format: Option<u32>,
            steps: Option<IgnoredAny>,
        }

        let content = &crate::support::jsonc::to_json(content)?;
        let head: Head = text::json(content)?;
        check_version(head.format, FORMAT)?;
        if head.steps.is_some() {
            let error = Error::new("this is a scenario, and a file of rules is needed");
            return Err(error.help("put it in a rule's `scenarios`, or give it to `run`"));
        }
        let file: Self = text::json(content)?;
        match file.rules.is_empty() {
            true => Err(Error::new("lists no rule").at("rules")),
            false => Ok(file),
        }
    }
}

/// One statement, and the scenarios that show it.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[schemars(rename = "Rule")]
pub(crate) struct Statement {
    /// Unique and stable: baselines and `diff` know the rule by it.
    pub(crate) id: String,
    /// What it says.
    pub(crate) sentence: String,
    /// Where that is known from.
    pub(crate) source: String,
    /// The sentence is a false claim, and the scenarios show what happens instead.
    #[serde(default)]
    pub(crate) refuted: bool,
    /// It is about the system alone, so it is checked on the model and not on a container.
    #[serde(default)]
    pub(super) system: bool,
    #[serde(default, deserialize_with = "Levels::from_object")]
    #[schemars(with = "Levels")]
    pub(crate) api: Levels,
    /// The ids of the model's rules behind it.
    #[serde(default)]
    pub(crate) model_rules: Vec<String>,
    pub(super) scenarios: Vec<Scenario>,
}

impl Statement {
    /// One of its scenarios, at the rule's levels unless it names fewer.
    pub(super) fn script(&self, scenario: &Scenario) -> Result<Script> {
        let here = |error: Error| error.at(format!("scenario `{}`", text::shortened(&scenario.id)));
        check_version(Some(scenario.format), crate::scenario::file::FORMAT).map_err(here)?;
        if scenario.expectations().next().is_none() {
            return Err(here(Error::new("expects nothing, so it cannot fail")));
        }
        let (mut scenario, levels) = (scenario.clone(), self.api.range());
        let own = scenario.api.get_or_insert_with(|| levels.clone().collect());
        match own.iter().find(|level| !levels.contains(level)) {
            Some(level) => {
                let error = Error::new(format!("{level} is not among the rule's levels"));
                Err(here(error.at("api")))
            }
            None => Script::new(scenario),
        }
    }
}

/// The API levels at which a rule holds, both ends included.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Levels {
    /// Absent: the oldest.
    #[serde(skip_serializing_if = "Option::is_none")]
    from: Option<u32>,
    /// Absent: the newest.
    #[serde(skip_serializing_if = "Option::is_none")]
    to: Option<u32>,
}

impl Levels {
    /// Serde would also read `[30, 36]`, which in a scenario means two levels and not seven.
    fn from_object<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Value::deserialize(deserializer)? {
            object @ Value::Object(_) => unknown_name::from_value(object),
            _ => Err(D::Error::custom("expected an object with `from` and `to`")),
        }
    }

    pub(crate) fn range(self) -> RangeInclusive<u32> {
        self.from.unwrap_or(Api::OLDEST.level())..=self.to.unwrap_or(Api::NEWEST.level())
    }

    pub(super) fn check(self) -> Result<()> {
        for level in [self.from, self.to].into_iter().flatten() {
            Api::new(level).map_err(Error::new)?;
        }
        match self.range().is_empty() {
            true => Err(Error::new("`from` is above `to`")),
            false => Ok(()),
        }
    }
}
