//! The rule catalogue: statements about Android, each with scenarios that hold a subject to it.

mod file;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use backstack_model::{Api, Rule as ModelRule};

pub(crate) use file::RuleFile;

use crate::scenario::{self, Script};
use crate::support::error::{Error, Locate, Result};
use crate::support::text;
use file::Statement;

macro_rules! built_in {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../../rules/", $name)))),*]
    };
}

const BUILT_IN: [(&str, &str); 11] = built_in![
    "launch-modes.json",
    "flags.json",
    "tasks.json",
    "documents.json",
    "reset.json",
    "navigation.json",
    "results.json",
    "claims.json",
    "container.json",
    "system.json",
    "older-levels.json"
];

/// A rule that has been checked, so that judging it cannot meet bad input.
#[derive(Debug, Clone)]
pub(crate) struct Rule {
    pub(crate) statement: Statement,
    /// Each names its levels, which are among the rule's.
    pub(crate) scripts: Vec<Script>,
}

/// The built-in rules, and then those in `paths`.
pub(crate) fn load(paths: &[PathBuf]) -> Result<Vec<Rule>> {
    let mut catalogue = Catalogue::default();
    for (name, content) in BUILT_IN {
        (catalogue.add(content, "the built-in catalogue")).in_file(Path::new(name))?;
    }
    for file in scenario::files(paths, "rule")? {
        (catalogue.add(&text::read(&file)?, &file.display().to_string())).in_file(&file)?;
    }
    Ok(catalogue.rules)
}

#[derive(Default)]
struct Catalogue {
    rules: Vec<Rule>,
    /// Where each id is used.
    first_seen: BTreeMap<String, String>,
}

impl Catalogue {
    fn add(&mut self, content: &str, home: &str) -> Result<()> {
        for statement in RuleFile::parse(content)?.rules {
            let place = format!("rule `{}`", text::shortened(&statement.id));
            let id = statement.id.clone();
            if let Some(first) = self.first_seen.insert(id, home.to_owned()) {
                return Err(Error::new(format!("the id is already used in {first}")).at(place));
            }
            (self.rules).push(Rule::new(statement).at(place)?);
        }
        Ok(())
    }
}

impl Rule {
    fn new(statement: Statement) -> Result<Self> {
        let texts = [
            ("id", &statement.id),
            ("sentence", &statement.sentence),
            ("source", &statement.source),
        ];
        if let Some((key, _)) = texts.iter().find(|(_, text)| text.trim().is_empty()) {
            return Err(Error::new("is empty").at(key));
        }
        let mut named = statement.model_rules.iter();
        if let Some(id) = named.find(|id| ModelRule::from_id(id).is_none()) {
            let known = ModelRule::ALL.iter().map(|rule| rule.id());
            return Err(text::unknown("rule", id, known).at("modelRules"));
        }
        statement.api.check().at("api")?;
        if statement.scenarios.is_empty() {
            return Err(Error::new("a rule needs at least one").at("scenarios"));
        }
        let scripts = (statement.scenarios.iter()).map(|scenario| statement.script(scenario));
        Ok(Self {
            scripts: scripts.collect::<Result<_>>()?,
            statement,
        })
    }

    pub(crate) fn id(&self) -> &str {
        &self.statement.id
    }

    pub(crate) fn scripts_at(&self, api: Api) -> impl Iterator<Item = &Script> {
        (self.scripts.iter()).filter(move |script| !script.levels(Some(api)).is_empty())
    }

    /// The scenarios that a container is held to at this level.
    pub(crate) fn scripts_for_container(&self, api: Api) -> impl Iterator<Item = &Script> {
        self.scripts_at(api).filter(|_| !self.statement.system)
    }
}
