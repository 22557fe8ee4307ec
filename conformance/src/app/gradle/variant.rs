//! A module's variants, and the choice of one.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::module::Module;
use crate::app::document::MANIFEST;
use crate::support::error::{Error, Result};
use crate::support::text;

const MAX_VARIANTS: usize = 10_000;
/// Where versions of the Android Gradle plugin leave a variant's merged manifest.
const MERGED: [&str; 3] = ["merged_manifest", "merged_manifests", "packaged_manifests"];

#[derive(Debug, Clone)]
pub(super) struct Variant {
    /// The highest priority first.
    pub(super) flavours: Vec<String>,
    pub(super) build_type: String,
}

impl Variant {
    pub(super) fn name(&self) -> String {
        camel_case(self.flavours.iter().chain([&self.build_type]))
    }

    /// The highest priority first.
    pub(super) fn source_sets(&self) -> Vec<String> {
        let specific = [
            self.name(),
            self.build_type.clone(),
            camel_case(&self.flavours),
        ];
        let all = specific.into_iter().chain(self.flavours.clone());
        let all = all.chain(["main".to_owned()]).filter(|it| !it.is_empty());
        all.unique().collect()
    }

    /// The newest that a build has left.
    pub(super) fn merged_manifest(&self, module: &Module) -> Option<PathBuf> {
        let folders = MERGED.map(|it| intermediates(module).join(it).join(self.name()));
        let inner = folders
            .iter()
            .flat_map(|it| text::list(it).unwrap_or_default());
        let candidates = folders
            .iter()
            .cloned()
            .chain(inner)
            .map(|it| it.join(MANIFEST));
        candidates
            .filter(|it| it.is_file())
            .max_by_key(|it| modified(it))
    }

    /// The `res` folder in which a build has gathered its own and its libraries' values.
    pub(super) fn merged_resources(&self, module: &Module) -> Option<PathBuf> {
        let (name, incremental) = (self.name(), intermediates(module).join("incremental"));
        let task = camel_case(["merge", &name, "resources"]);
        let folders =
            [incremental.join(&name), incremental].map(|it| it.join(&task).join("merged.dir"));
        folders.into_iter().find(|it| it.is_dir())
    }
}

pub(super) fn modified(path: &Path) -> Option<std::time::SystemTime> {
    path.metadata().and_then(|it| it.modified()).ok()
}

/// Flutter builds `android/app` in `build/app`.
fn intermediates(module: &Module) -> PathBuf {
    let real = module.folder.canonicalize().unwrap_or_default();
    let build = match (module.flutter_root(), real.file_name()) {
        (Some(root), Some(name)) => root.join("build").join(name),
        _ => module.folder.join("build"),
    };
    build.join("intermediates")
}

fn camel_case(words: impl IntoIterator<Item: AsRef<str>>) -> String {
    let mut name = String::new();
    for word in words {
        let mut letters = word.as_ref().chars();
        if !name.is_empty() {
            name.extend(letters.next().into_iter().flat_map(char::to_uppercase));
        }
        name.extend(letters);
    }
    name
}

fn names_in(folder: &Path) -> Vec<String> {
    let paths = text::list(folder).unwrap_or_default().into_iter();
    paths
        .filter_map(|it| Some(it.file_name()?.to_str()?.to_owned()))
        .collect()
}

/// The variant that was `asked` for, or else the only one that is built, or else the release of
/// the default flavours. What was assumed is added to `warnings`.
pub(super) fn choose(
    module: &Module,
    asked: Option<&str>,
    warnings: &mut Vec<String>,
) -> Result<Variant> {
    let (declared, undeclared) = (declared(module)?, undeclared(module));
    let all = || declared.iter().chain(&undeclared).unique_by(|it| it.name());
    let names = Vec::from_iter(all().map(Variant::name));
    if let Some(asked) = asked {
        let is_asked = |it: &&Variant| [asked, &format!("{asked}Release")].contains(&&*it.name());
        let unknown = || {
            let error = Error::new(format!("there is no variant `{}`", text::shortened(asked)));
            error.help(choices(&names))
        };
        return all().find(is_asked).cloned().ok_or_else(unknown);
    }
    let is_default = |name: &String| {
        let flavour = module.flavours.iter().find(|it| it.name == *name);
        flavour.is_some_and(|it| it.is_default)
    };
    let releases = || declared.iter().filter(|it| it.build_type == "release");
    let defaults = |it: &&Variant| it.flavours.iter().filter(|it| is_default(it)).count();
    let built = all().filter(|it| it.merged_manifest(module).is_some());
    let chosen = (built.exactly_one().ok())
        .or_else(|| {
            releases()
                .max_set_by_key(defaults)
                .into_iter()
                .exactly_one()
                .ok()
        })
        .ok_or_else(|| {
            Error::new("this module has flavours, so a variant must be chosen")
                .help(choices(&names))
        })?;
    let differs = |it: &Variant| {
        it.source_sets()
            .iter()
            .any(|set| !chosen.source_sets().contains(set) && module.manifest(set).is_some())
    };
    if !module.flavours.is_empty() || all().any(differs) {
        warnings.push(format!(
            "the variant `{}` is read; {}",
            chosen.name(),
            choices(&names)
        ));
    }
    Ok(chosen.clone())
}

fn choices(names: &[String]) -> String {
    format!("give --variant with one of: {}", names.join(", "))
}

fn declared(module: &Module) -> Result<Vec<Variant>> {
    let rank = |dimension: &Option<String>| {
        // With one dimension, a flavour need not name it.
        (module
            .dimensions
            .iter()
            .position(|it| Some(it) == dimension.as_ref()))
        .unwrap_or(0)
    };
    let by_dimension = (module.flavours.iter()).into_group_map_by(|it| rank(&it.dimension));
    let dimensions = by_dimension.into_iter().sorted_by_key(|it| it.0);
    let dimensions = dimensions.map(|(_, flavours)| flavours.into_iter().map(|it| it.name.clone()));
    let variants = dimensions.multi_cartesian_product().flat_map(|flavours| {
        module.build_types.iter().map(move |it| Variant {
            flavours: flavours.clone(),
            build_type: it.name.clone(),
        })
    });
    let variants = Vec::from_iter(variants.take(MAX_VARIANTS + 1));
    match variants.len() > MAX_VARIANTS {
        true => Err(Error::new(format!(
            "more than the limit of {MAX_VARIANTS} variants"
        ))),
        false => Ok(variants),
    }
}

/// A plugin may declare flavours where no script shows them. Their folders give them away.
fn undeclared(module: &Module) -> Vec<Variant> {
    if !module.flavours.is_empty() {
        return Vec::new();
    }
    let build_types = || module.build_types.iter().map(|it| &it.name);
    let without_build_type = |name: String| {
        let stem = build_types().find_map(|it| name.strip_suffix(&camel_case(["x", it])[1..]));
        stem.unwrap_or(&name).to_owned()
    };
    let sets = names_in(&module.folder.join("src")).into_iter();
    let sets = sets.filter(|it| module.manifest(it).is_some());
    let built = MERGED
        .iter()
        .flat_map(|it| names_in(&intermediates(module).join(it)));
    let is_flavour = |name: &String| {
        let is_test = name.starts_with("test") || name.contains("Test");
        !is_test && !["main", "androidMain"].contains(&&**name) && !build_types().contains(name)
    };
    let flavours = sets.chain(built).map(without_build_type).filter(is_flavour);
    let variant = |(flavour, build_type): (String, &String)| Variant {
        flavours: vec![flavour],
        build_type: build_type.clone(),
    };
    let pairs = flavours.unique().cartesian_product(build_types());
    pairs.take(MAX_VARIANTS).map(variant).collect()
}
