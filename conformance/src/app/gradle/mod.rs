//! A Gradle project's or module's folder, as the manifests and settings of one variant.

mod module;
mod project;
mod script;
mod tokens;
mod variant;

use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::Options;
use super::document::Document;
use super::merge::{Layer, merge};
use super::options::Identity;
use crate::support::error::Result;
use module::{Config, Module, script_in};
use project::Project;
use variant::Variant;

/// What a build would start from.
pub(super) struct Build {
    /// The source manifests, merged.
    pub(super) sources: Document,
    /// What the last build made of them and of its libraries, unless they have changed since.
    pub(super) built: Option<Document>,
    pub(super) identity: Identity,
    /// The user's, and beneath them what the scripts supply.
    pub(super) options: Options,
    pub(super) variant: String,
    pub(super) warnings: Vec<String>,
}

/// Flutter and React Native keep theirs in `android`.
fn gradle_folder(folder: &Path) -> Option<PathBuf> {
    let is_gradle = |it: &PathBuf| {
        ["settings", "build"]
            .iter()
            .any(|stem| script_in(it, stem).is_some())
            || it.join("src/main/AndroidManifest.xml").is_file()
    };
    [folder.to_owned(), folder.join("android")]
        .into_iter()
        .find(is_gradle)
}

pub(super) fn is_project(folder: &Path) -> bool {
    gradle_folder(folder).is_some()
}

pub(super) fn read(
    folder: &Path,
    asked: Option<&str>,
    given: Identity,
    options: &Options,
) -> Result<Build> {
    let folder = &gradle_folder(folder).unwrap_or(folder.to_owned());
    let project = Project::around(folder)?;
    let (app, mut warnings) = (project.app_in(folder)?, Vec::new());
    let variant = variant::choose(&app, asked, &mut warnings)?;
    let sets = variant.source_sets();
    let libraries = project.libraries(&app, &sets, &mut warnings)?;

    let (mut layers, namespace) = layers_of(&app, &sets, given.namespace, false)?;
    for library in &libraries {
        let (own, namespace) = layers_of(library, &sets, None, true)?;
        if namespace.is_none() && own.iter().any(|it| it.document.root.has_relative_names()) {
            warnings.push(format!(
                "the namespace of {} is not known, so the app's stands in",
                library.folder.display()
            ));
        }
        layers.extend(own);
    }
    let sources = merge(layers)?;
    let (given_levels, mut options) = (
        (options.min_sdk, options.target_sdk),
        supplied(&app, &libraries, &variant, options),
    );
    let mut package = application_id(&app, &variant, namespace.as_deref());
    let built = built_manifest(&app, &variant, &sources, &mut warnings)?;
    if let Some(built) = &built {
        (options.min_sdk, options.target_sdk) = given_levels;
        options.res.splice(..0, variant.merged_resources(&app));
        package = built.package().map(str::to_owned).or(package);
    } else {
        warnings.push(
            "the activities of libraries outside the project are not known until it is built"
                .to_owned(),
        );
    }
    Ok(Build {
        sources,
        built,
        identity: Identity {
            package: given.package.or(package),
            namespace,
            position: given.position,
        },
        options,
        variant: variant.name(),
        warnings,
    })
}

/// A module's manifests, the highest priority first, and its namespace.
fn layers_of(
    module: &Module,
    sets: &[String],
    given: Option<String>,
    is_library: bool,
) -> Result<(Vec<Layer>, Option<String>)> {
    let paths = sets.iter().filter_map(|it| module.manifest(it));
    let documents: Vec<Document> = paths.map(|it| Document::read(&it)).try_collect()?;
    let written = || documents.last()?.package().map(str::to_owned);
    let namespace = given.or(module.namespace.clone()).or_else(written);
    let layer = |document| Layer {
        document,
        namespace: namespace.clone(),
        is_library,
    };
    Ok((
        documents.into_iter().map(layer).collect(),
        namespace.clone(),
    ))
}

/// The lowest priority first.
fn configs<'a>(module: &'a Module, variant: &Variant) -> Vec<&'a Config> {
    let named = |configs: &'a [Config], name: &String| configs.iter().find(|it| it.name == *name);
    let flavours = (variant.flavours.iter().rev()).filter_map(|it| named(&module.flavours, it));
    let build_type = named(&module.build_types, &variant.build_type);
    [&module.defaults]
        .into_iter()
        .chain(flavours)
        .chain(build_type)
        .collect()
}

fn application_id(app: &Module, variant: &Variant, namespace: Option<&str>) -> Option<String> {
    let mut configs = configs(app, variant);
    let id = configs
        .iter()
        .rev()
        .find_map(|it| it.application_id.as_ref());
    let id = id.map_or(namespace, Option::as_deref)?;
    // Suffixes go in the order of the dimensions, between the default's and the build type's.
    let last = configs.len() - 1;
    configs[1.min(last)..last].reverse();
    let suffixes = configs
        .iter()
        .filter_map(|it| it.application_id_suffix.as_deref());
    let suffixes = suffixes
        .map(|it| it.trim_start_matches('.'))
        .filter(|it| !it.is_empty());
    Some([id].into_iter().chain(suffixes).join("."))
}

fn supplied(app: &Module, libraries: &[Module], variant: &Variant, given: &Options) -> Options {
    let mut options = Options::default();
    for module in libraries.iter().rev().chain([app]) {
        let sets = variant.source_sets();
        options
            .res
            .extend(sets.iter().rev().flat_map(|it| module.res_folders(it)));
        for config in configs(module, variant) {
            options.placeholder.extend_from_slice(&config.placeholders);
            options.resource.extend_from_slice(&config.resources);
        }
    }
    options.res.extend_from_slice(&given.res);
    options.placeholder.extend_from_slice(&given.placeholder);
    options.resource.extend_from_slice(&given.resource);
    let own = || configs(app, variant).into_iter().rev();
    options.min_sdk = given.min_sdk.or(own().find_map(|it| it.min_sdk));
    options.target_sdk = given.target_sdk.or(own().find_map(|it| it.target_sdk));
    options
}

fn built_manifest(
    app: &Module,
    variant: &Variant,
    sources: &Document,
    warnings: &mut Vec<String>,
) -> Result<Option<Document>> {
    let Some(path) = variant.merged_manifest(app) else {
        return Ok(None);
    };
    let script = script_in(&app.folder, "build");
    let files = sources.files().iter().filter_map(|it| it.path.as_deref());
    if let Some(newer) = files
        .chain(script.as_deref())
        .find(|it| variant::modified(it) > variant::modified(&path))
    {
        let [path, newer] = [&path, newer].map(Path::display);
        warnings.push(format!(
            "{path} is not read, since {newer} has changed after that build"
        ));
        return Ok(None);
    }
    Document::read(&path).map(Some)
}
