//! What a module's build script says that bears on its manifest.

use std::path::{Path, PathBuf};

use super::script::{self, Statement, Variables};
use super::tokens::Token;
use crate::app::document::MANIFEST;
use crate::support::error::Result;

/// These blocks among flavours and build types declare none.
const NOT_NAMES: [&str; 10] = [
    "all",
    "configureEach",
    "each",
    "else",
    "for",
    "forEach",
    "if",
    "matching",
    "when",
    "whenObjectAdded",
];

#[derive(Debug, Default)]
pub(super) struct Module {
    pub(super) folder: PathBuf,
    pub(super) is_application: bool,
    pub(super) namespace: Option<String>,
    pub(super) defaults: Config,
    pub(super) dimensions: Vec<String>,
    pub(super) flavours: Vec<Config>,
    pub(super) build_types: Vec<Config>,
    /// The source set that each is for, and its Gradle path.
    pub(super) dependencies: Vec<(String, String)>,
    /// Where `sourceSets` puts the manifest, and more resources, of a source set.
    manifests: Vec<(String, PathBuf)>,
    resources: Vec<(String, PathBuf)>,
}

/// `defaultConfig`, a product flavour or a build type.
#[derive(Debug, Default)]
pub(super) struct Config {
    pub(super) name: String,
    pub(super) dimension: Option<String>,
    pub(super) is_default: bool,
    /// `Some(None)` if it is set to what only a run of the script would tell.
    pub(super) application_id: Option<Option<String>>,
    pub(super) application_id_suffix: Option<String>,
    pub(super) min_sdk: Option<u32>,
    pub(super) target_sdk: Option<u32>,
    pub(super) placeholders: Vec<(String, String)>,
    pub(super) resources: Vec<(String, String)>,
}

/// `build.gradle.kts` for `build`, or else `build.gradle`.
pub(super) fn script_in(folder: &Path, stem: &str) -> Option<PathBuf> {
    let paths = ["gradle.kts", "gradle"].map(|ending| folder.join(format!("{stem}.{ending}")));
    paths.into_iter().find(|it| it.is_file())
}

/// A folder's script, with those that it applies. Their variables are added to `variables`.
pub(super) fn statements(
    folder: &Path,
    root: &Path,
    variables: &mut Variables,
) -> Result<Vec<Statement>> {
    let own = script_in(folder, "build").map(|it| script::read(&it));
    let (mut all, mut applied) = (Vec::new(), Vec::new());
    for statement in own.transpose()?.unwrap_or_default() {
        if let (["apply"], Some(name)) = (&statement.path()[..], statement.texts().next()) {
            // It may begin with a variable for the root.
            let name = name
                .strip_prefix('$')
                .and_then(|it| it.split_once('/'))
                .map_or(name, |it| it.1);
            let path = [folder, root]
                .map(|it| it.join(name))
                .into_iter()
                .find(|it| it.is_file());
            if let Some(path) = path.filter(|it| !applied.contains(it) && applied.len() < 32) {
                all.extend(script::read(&path)?);
                applied.push(path);
            }
        }
        all.push(statement);
    }
    all.iter().for_each(|it| variables.define(it));
    Ok(all)
}

impl Module {
    pub(super) fn read(folder: &Path, root: &Path, mut variables: Variables) -> Result<Self> {
        let mut module = Self {
            folder: folder.to_owned(),
            ..Self::default()
        };
        let of_flutter = module.flutter_root().map(|_| "profile");
        for name in ["release", "debug"].into_iter().chain(of_flutter) {
            named(&mut module.build_types, name);
        }
        for statement in statements(folder, root, &mut variables)? {
            module.take(&statement, &variables);
        }
        let configs = || module.flavours.iter().chain([&module.defaults]);
        let has_id = configs().any(|it| it.application_id.is_some());
        module.is_application |= has_id;
        Ok(module)
    }

    fn take(&mut self, statement: &Statement, variables: &Variables) {
        let values = || statement.parts().filter_map(|it| variables.value(it));
        let folder = self.folder.clone();
        let paths = |set: &str| {
            Vec::from_iter(
                statement
                    .texts()
                    .map(|it| (set.to_owned(), folder.join(it))),
            )
        };
        match statement.path()[..] {
            ["plugins" | "apply", ..] => {
                self.is_application |= applies_application_plugin(statement)
            }
            [.., "android" | "androidLibrary", "namespace"]
            | ["android", "defaultConfig", "namespace"] => self.namespace = values().next(),
            ["android", "flavorDimensions", ..] => self.dimensions.extend(values()),
            ["android", "defaultConfig", ref key @ ..] => {
                self.defaults.take(key, statement, variables)
            }
            ["android", "productFlavors", name, ref key @ ..] if is_name(name, key, statement) => {
                named(&mut self.flavours, name).take(key, statement, variables);
            }
            ["android", "buildTypes", name, ref key @ ..] if is_name(name, key, statement) => {
                named(&mut self.build_types, name).take(key, statement, variables);
            }
            ["android", "sourceSets", set, "manifest", "srcFile"] => {
                self.manifests.extend(paths(set))
            }
            ["android", "sourceSets", set, "res", "srcDir" | "srcDirs"] => {
                self.resources.extend(paths(set))
            }
            ref path => self.dependencies.extend(dependency(path, statement)),
        }
    }

    /// If this is `android/app` of a Flutter project.
    pub(super) fn flutter_root(&self) -> Option<PathBuf> {
        Some(self.folder.join("../..")).filter(|it| it.join("pubspec.yaml").is_file())
    }

    /// Kotlin Multiplatform calls the main source set `androidMain`.
    fn source_folder(&self, set: &str) -> PathBuf {
        let multiplatform = self.folder.join("src").join("androidMain");
        match set == "main" && multiplatform.is_dir() {
            true => multiplatform,
            false => self.folder.join("src").join(set),
        }
    }

    pub(super) fn manifest(&self, set: &str) -> Option<PathBuf> {
        let moved = self.manifests.iter().filter(|it| it.0 == set);
        let usual = [self.source_folder(set), self.folder.join("src").join(set)];
        let usual = usual.map(|it| it.join(MANIFEST));
        moved
            .map(|it| it.1.clone())
            .chain(usual)
            .find(|it| it.is_file())
    }

    pub(super) fn res_folders(&self, set: &str) -> impl Iterator<Item = PathBuf> {
        let more = self.resources.iter().filter(move |it| it.0 == set);
        let all = [self.source_folder(set).join("res")].into_iter();
        all.chain(more.map(|it| it.1.clone()))
            .filter(|it| it.is_dir())
    }
}

impl Config {
    fn take(&mut self, key: &[&str], statement: &Statement, variables: &Variables) {
        let parts = Vec::from_iter(statement.parts());
        let value = |at: usize| variables.value(parts.get(at)?);
        let level = || value(0)?.parse().ok();
        match *key {
            ["dimension"] => self.dimension = value(0),
            ["isDefault"] => self.is_default = value(0).is_some_and(|it| it == "true"),
            ["applicationId"] => self.application_id = Some(value(0)),
            ["applicationIdSuffix"] => self.application_id_suffix = value(0),
            ["minSdk" | "minSdkVersion", ..] => self.min_sdk = level(),
            ["targetSdk" | "targetSdkVersion", ..] => self.target_sdk = level(),
            ["resValue"] => {
                if let [Some(kind), Some(name), Some(text)] = [0, 1, 2].map(value) {
                    self.resources.push((format!("{kind}/{name}"), text));
                }
            }
            ["manifestPlaceholders" | "addManifestPlaceholders"]
            | ["manifestPlaceholders", "put" | "putAll"] => {
                let pairs = parts.as_chunks().0.iter();
                let known =
                    pairs.filter_map(|[key, value]| Some((map_key(key)?, variables.value(value)?)));
                self.placeholders.extend(known);
            }
            ["manifestPlaceholders", key] => self
                .placeholders
                .extend(value(0).map(|it| (key.to_owned(), it))),
            _ => {}
        }
    }
}

fn map_key(tokens: &[Token]) -> Option<String> {
    tokens.iter().find_map(|token| match token {
        Token::Word(key) | Token::Text(key) => Some(key.clone()),
        Token::Mark(_) => None,
    })
}

/// `create("free")` without a block has the name as its argument, and says nothing more.
fn is_name(name: &str, key: &[&str], statement: &Statement) -> bool {
    let is_call = key.is_empty() && statement.texts().next().is_some_and(|it| it != name);
    !NOT_NAMES.contains(&name) && !is_call
}

fn named<'a>(configs: &'a mut Vec<Config>, name: &str) -> &'a mut Config {
    match configs.iter().position(|it| it.name == name) {
        Some(at) => &mut configs[at],
        None => configs.push_mut(Config {
            name: name.to_owned(),
            ..Config::default()
        }),
    }
}

fn applies_application_plugin(statement: &Statement) -> bool {
    let words = statement
        .arguments
        .iter()
        .filter_map(|it| map_key(std::slice::from_ref(it)));
    let letters = words
        .collect::<String>()
        .to_lowercase()
        .replace(['.', '-'], "");
    letters.contains("androidapplication") && !letters.ends_with("applyfalse")
}

/// `freeImplementation(project(":a:b"))` or `api(projects.a.b)`.
fn dependency(path: &[&str], statement: &Statement) -> Option<(String, String)> {
    let (configuration, outer) = path.split_last()?;
    let is_test = |it: &&str| it.to_lowercase().contains("test");
    if !outer.contains(&"dependencies") || outer.iter().any(is_test) {
        return None;
    }
    let set = match *configuration {
        "implementation" | "api" | "runtimeOnly" | "compile" => "main",
        other => ["Implementation", "Api", "RuntimeOnly"]
            .iter()
            .find_map(|it| other.strip_suffix(it))?,
    };
    let mut words = statement.arguments.iter().filter_map(|token| match token {
        Token::Word(word) => Some(&**word),
        _ => None,
    });
    let module = match words.next()? {
        "project" => statement.texts().next()?.to_owned(),
        "projects" => words.map(|it| format!(":{it}")).collect(),
        _ => return None,
    };
    Some((set.to_owned(), module))
}
