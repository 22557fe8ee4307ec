//! The files and folders of one command, opened once and then read for any API level.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::document::{Document, Origin, Place};
use super::input::{self, Input};
use super::manifest::{self, Contents};
use super::merge::{Layer, merge};
use super::options::{Identity, one_for_each};
use super::resources::Values;
use super::{Apps, Details, File, Kind, Options, gradle};
use crate::scenario::Activity;
use crate::support::error::{Locate, Result};

pub(crate) struct Sources(Vec<Source>);

struct Source {
    path: PathBuf,
    kind: Kind,
    variant: Option<String>,
    warnings: Vec<String>,
    content: Content,
}

enum Content {
    Activities(Vec<Activity>),
    Manifest(Box<Manifest>),
}

/// A manifest, and all that its values depend on.
pub(super) struct Manifest {
    pub(super) document: Document,
    pub(super) identity: Identity,
    pub(super) options: Options,
    /// Those of the `res` folders.
    pub(super) values: Values,
    /// What a build made `document` from. Findings point there, since that is what a user edits.
    made_from: Option<Document>,
}

impl Manifest {
    pub(super) fn new(document: Document, identity: Identity, options: Options) -> Result<Self> {
        let folders = if document.is_source() {
            &options.res[..]
        } else {
            &[]
        };
        Ok(Self {
            values: Values::of_folders(folders)?,
            document,
            identity,
            options,
            made_from: None,
        })
    }

    fn contents(&self, api: u32) -> Result<Contents> {
        let mut contents = manifest::read(&self.document, self, api)?;
        if let Some(sources) = &self.made_from {
            let written = manifest::read(sources, self, api)?;
            let names = written.activities.iter().map(|it| &it.name);
            let mut written: HashMap<_, _> = names.zip(written.details).collect();
            for (activity, details) in contents.activities.iter().zip(&mut contents.details) {
                if let Some(source) = written.remove(&activity.name) {
                    (details.places, details.accepted) = (source.places, source.accepted);
                }
            }
        }
        Ok(contents)
    }
}

impl Sources {
    /// Tells each file's kind from what it holds.
    pub(crate) fn open(paths: &[PathBuf], options: &Options) -> Result<Self> {
        let inputs: Vec<Input> = paths.iter().map(|it| input::read(it)).try_collect()?;
        let identities = options.identities(&inputs)?;
        let folders = inputs
            .iter()
            .filter(|it| matches!(it, Input::Folder))
            .count();
        let mut variants =
            one_for_each("--variant", &options.variant, folders, "folders")?.into_iter();
        let mut sources = Vec::new();
        for mut parts in by_app(paths, inputs, identities) {
            let path = parts[0].path.to_owned();
            let source = match parts.len() {
                1 => parts.remove(0).open(&mut variants, options),
                _ => merged(parts, options),
            };
            sources.push(source.in_file(&path)?);
        }
        Ok(Self(sources))
    }

    /// `api` chooses among resources such as `values-v31`.
    pub(crate) fn at(&self, api: u32) -> Result<Apps> {
        let mut apps = Apps::default();
        for source in &self.0 {
            let mut contents = match &source.content {
                Content::Manifest(manifest) => manifest.contents(api).in_file(&source.path)?,
                Content::Activities(activities) => Contents {
                    details: vec![Details::default(); activities.len()],
                    activities: activities.clone(),
                    ..Contents::default()
                },
            };
            contents
                .warnings
                .splice(..0, source.warnings.iter().cloned());
            for details in contents
                .details
                .iter_mut()
                .filter(|it| it.places.is_empty())
            {
                details.places.push(("", Place::file(&source.path)));
            }
            let file = File {
                path: source.path.display().to_string(),
                kind: source.kind,
                variant: source.variant.clone(),
                manifests: source.manifests(),
            };
            apps.add(file, contents).in_file(&source.path)?;
        }
        Ok(apps)
    }
}

impl Source {
    fn new(path: &Path, kind: Kind, content: Content) -> Self {
        Self {
            path: path.to_owned(),
            kind,
            variant: None,
            warnings: Vec::new(),
            content,
        }
    }

    /// Unless it is simply the file that was named.
    fn manifests(&self) -> Vec<String> {
        let files = match &self.content {
            Content::Manifest(manifest) => manifest.document.files(),
            Content::Activities(_) => &[],
        };
        let paths = files.iter().filter_map(|it| it.path.as_ref());
        let paths = paths.filter(|&it| files.len() > 1 || *it != self.path);
        paths.map(|it| it.display().to_string()).collect()
    }
}

/// One of the paths that were given.
struct Part<'a> {
    path: &'a Path,
    input: Input,
    identity: Identity,
}

impl Part<'_> {
    fn open(
        self,
        variants: &mut impl Iterator<Item = Option<String>>,
        options: &Options,
    ) -> Result<Source> {
        let document = match self.input {
            Input::Activities(all) => {
                return Ok(Source::new(
                    self.path,
                    Kind::Scenario,
                    Content::Activities(all),
                ));
            }
            Input::Folder => {
                return project(self.path, variants.next().flatten(), self.identity, options);
            }
            Input::Manifest(document) => document,
        };
        let kind = match document.origin {
            Origin::Text(_) => Kind::SourceManifest,
            Origin::Binary => Kind::BinaryManifest,
            Origin::Apk(_) => Kind::Apk,
            Origin::Bundle(_) => Kind::Bundle,
        };
        let manifest = Manifest::new(document, self.identity, options.clone())?;
        let mut source = Source::new(self.path, kind, Content::Manifest(manifest.into()));
        if let Some((sets, name)) = source_set(self.path)
            && name != "main"
            && sets.join("main").is_dir()
        {
            let hint =
                "this is only one source set's part of the manifest; give the module's folder";
            source.warnings.push(hint.to_owned());
        }
        Ok(source)
    }

    fn source(&self) -> Option<&Document> {
        self.input.manifest().filter(|it| it.is_source())
    }

    /// They have one application id, or lie in one module. The same text twice is a mistake.
    fn belongs_with(&self, other: &Self) -> bool {
        let (Some(ours), Some(theirs)) = (self.source(), other.source()) else {
            return false;
        };
        let [our_id, their_id] = [(self, ours), (other, theirs)]
            .map(|(part, document)| part.identity.package.as_deref().or(document.package()));
        let [our_sets, their_sets] = [self, other].map(|it| source_set(it.path).map(|it| it.0));
        let are_both_given = self.identity.package.is_some() && other.identity.package.is_some();
        let is_one_app = our_id.is_some() && our_id == their_id
            || our_sets.is_some() && our_sets == their_sets && !are_both_given;
        is_one_app && ours.files()[0].text != theirs.files()[0].text
    }
}

/// The `src` folder and the name, for `src/NAME/AndroidManifest.xml`.
fn source_set(manifest: &Path) -> Option<(PathBuf, String)> {
    let real = manifest.canonicalize().ok()?;
    let set = real.parent()?;
    let sets = set.parent().filter(|it| it.ends_with("src"))?;
    Some((sets.to_owned(), set.file_name()?.to_str()?.to_owned()))
}

fn by_app(paths: &[PathBuf], inputs: Vec<Input>, identities: Vec<Identity>) -> Vec<Vec<Part<'_>>> {
    let mut apps: Vec<Vec<Part>> = Vec::new();
    for (path, input, identity) in itertools::izip!(paths, inputs, identities) {
        let part = Part {
            path,
            input,
            identity,
        };
        match apps
            .iter_mut()
            .find(|app| app.iter().all(|it| it.belongs_with(&part)))
        {
            Some(app) => app.push(part),
            None => apps.push(vec![part]),
        }
    }
    apps
}

/// The main manifest is the one in `src/main`, or else the first with an icon, or else the first.
/// The others override it, and later ones win.
fn merged(mut parts: Vec<Part>, options: &Options) -> Result<Source> {
    let in_main = |it: &Part| source_set(it.path).is_some_and(|it| it.1 == "main");
    let has_icon = |it: &Part| {
        it.source()
            .is_some_and(|it| it.files()[0].text.contains("category.LAUNCHER"))
    };
    let main = parts
        .iter()
        .position(in_main)
        .or(parts.iter().position(has_icon));
    parts[..=main.unwrap_or(0)].rotate_right(1);
    let (path, position) = (parts[0].path, parts[0].identity.position);
    let package = parts.iter().find_map(|it| it.identity.package.clone());
    let own_namespace = |it: &Part| {
        let written = it.source().and_then(Document::package).map(str::to_owned);
        it.identity.namespace.clone().or(written)
    };
    let namespace = parts.iter().find_map(own_namespace);
    let layers = parts.into_iter().rev().filter_map(|part| {
        let namespace = own_namespace(&part)
            .or(namespace.clone())
            .or(package.clone());
        let Input::Manifest(document) = part.input else {
            return None;
        };
        Some(Layer {
            document,
            namespace,
            is_library: false,
        })
    });
    let document = merge(layers.collect())?;
    let manifest = Manifest::new(
        document,
        Identity {
            package,
            namespace,
            position,
        },
        options.clone(),
    )?;
    Ok(Source::new(
        path,
        Kind::SourceManifest,
        Content::Manifest(manifest.into()),
    ))
}

fn project(
    folder: &Path,
    variant: Option<String>,
    given: Identity,
    options: &Options,
) -> Result<Source> {
    let build = gradle::read(folder, variant.as_deref(), given, options)?;
    let (kind, document, made_from) = match build.built {
        Some(built) => (Kind::BuiltProject, built, Some(build.sources)),
        None => (Kind::Project, build.sources, None),
    };
    let manifest = Manifest {
        made_from,
        ..Manifest::new(document, build.identity, build.options)?
    };
    Ok(Source {
        variant: Some(build.variant),
        warnings: build.warnings,
        ..Source::new(folder, kind, Content::Manifest(manifest.into()))
    })
}
