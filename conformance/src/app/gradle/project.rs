//! A Gradle project: its modules, and which of them is the app.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::module::{self, Module, script_in};
use super::script::{self, Variables};
use crate::support::error::{Error, Result};
use crate::support::text;

/// How far above a module its project's root is looked for.
const MAX_DEPTH: usize = 8;

pub(super) struct Project {
    root: PathBuf,
    variables: Variables,
    /// The Gradle path and the folder of each.
    modules: Vec<(String, PathBuf)>,
}

impl Project {
    /// The one that `folder` is, or is part of.
    pub(super) fn around(folder: &Path) -> Result<Self> {
        let ancestors = std::iter::successors(Some(folder.to_owned()), |it| Some(parent(it)));
        let mut settings = ancestors
            .take(MAX_DEPTH)
            .filter_map(|it| Some((script_in(&it, "settings")?, it)));
        let (settings, root) = settings.next().unzip();
        let mut project = Self {
            root: root.unwrap_or(folder.to_owned()),
            variables: Variables::default(),
            modules: Vec::new(),
        };
        for name in ["gradle.properties", "gradle/libs.versions.toml"] {
            let path = project.root.join(name);
            if path.is_file() {
                project.variables.read_lines(&script::read_text(&path)?);
            }
        }
        module::statements(&project.root, &project.root, &mut project.variables)?;
        let settings = settings.map(|it| script::read(&it)).transpose()?;
        for statement in settings.unwrap_or_default() {
            match (&statement.path()[..], &statement.texts().collect_vec()[..]) {
                ([.., "include"], paths) => project.modules.extend(paths.iter().map(|&path| {
                    let folder = project.root.join(PathBuf::from_iter(path.split(':')));
                    (comparable(path), folder)
                })),
                // `project(":a").projectDir = file("b")`
                (["project"], [path, folder]) => {
                    let moved = project
                        .modules
                        .iter_mut()
                        .find(|it| it.0 == comparable(path));
                    moved
                        .into_iter()
                        .for_each(|it| it.1 = project.root.join(folder));
                }
                _ => {}
            }
        }
        Ok(project)
    }

    fn module(&self, folder: &Path) -> Result<Module> {
        Module::read(folder, &self.root, self.variables.clone())
    }

    /// The module in `folder`, or else the only app among those beneath it.
    pub(super) fn app_in(&self, folder: &Path) -> Result<Module> {
        let own = self.module(folder)?;
        if own.manifest("main").is_some() {
            return Ok(own);
        }
        let included = self.modules.iter().map(|it| it.1.clone());
        let beneath = included
            .chain(text::list(folder)?)
            .filter(|it| it.starts_with(folder));
        let beneath = beneath
            .unique()
            .filter(|it| script_in(it, "build").is_some());
        let mut modules: Vec<Module> = beneath.map(|it| self.module(&it)).try_collect()?;
        modules.retain(|it| it.manifest("main").is_some());
        if modules.iter().any(|it| it.is_application) {
            modules.retain(|it| it.is_application);
        }
        if modules.len() > 1 {
            let folders = modules.iter().map(|it| it.folder.display()).join(", ");
            return Err(
                Error::new("this project has several apps, so one must be chosen")
                    .help(format!("give the folder of one of: {folders}")),
            );
        }
        modules.pop().ok_or_else(|| {
            Error::new("this folder holds no Android module").help(
                "give a Gradle project, a module with src/main/AndroidManifest.xml, or a file",
            )
        })
    }

    /// The modules that `app` is built with for these source sets, the highest priority first.
    pub(super) fn libraries(
        &self,
        app: &Module,
        sets: &[String],
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Module>> {
        let needs = |module: &Module| {
            let needed = module.dependencies.iter().filter(|it| sets.contains(&it.0));
            needed.map(|it| it.1.clone()).collect_vec()
        };
        let (mut seen, mut libraries) = (HashSet::new(), Vec::new());
        // A module goes before all that it depends on: the reverse of the order in which a
        // depth-first walk, last dependency first, leaves them.
        let mut open = vec![(None, needs(app))];
        while let Some((_, due)) = open.last_mut() {
            let Some(path) = due.pop() else {
                libraries.extend(open.pop().and_then(|it| it.0));
                continue;
            };
            let key = comparable(&path);
            let listed = self
                .modules
                .iter()
                .find(|it| it.0 == key)
                .map(|it| it.1.clone());
            let folder =
                listed.unwrap_or_else(|| self.root.join(PathBuf::from_iter(path.split(':'))));
            if !seen.insert(key) {
                continue;
            }
            if !folder.is_dir() {
                let path = text::shortened(&path);
                warnings.push(format!(
                    "the module `{path}` is left out, since its folder is not found"
                ));
                continue;
            }
            let module = self.module(&folder)?;
            let due = needs(&module);
            open.push((Some(module), due));
        }
        libraries.reverse();
        Ok(libraries)
    }
}

/// Keeps a relative path relative, so that messages name files as the user would.
fn parent(folder: &Path) -> PathBuf {
    match (folder.file_name(), folder.parent()) {
        (Some(_), Some(parent)) if parent.as_os_str().is_empty() => ".".into(),
        (Some(_), Some(parent)) => parent.to_owned(),
        _ => folder.join(".."),
    }
}

/// `:core:ui-common` is also written `projects.core.uiCommon`.
fn comparable(path: &str) -> String {
    path.trim_start_matches(':')
        .replace(['-', '_'], "")
        .to_lowercase()
}
