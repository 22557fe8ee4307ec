//! `backstack extras`: decodes the proxy extras of a stub's intent.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use askama::Template;
use backstack::extras::{Binder, Bundle, DecodeError, DecodeErrorKind, Layout, MAX_BYTES};
use backstack::{ActivityInfo, Intent, LaunchMode, ProxyExtras};
use itertools::Itertools;
use serde::Serialize;

use super::{Format, Verdict};
use crate::support::error::{Error, Locate, Result};
use crate::support::{hex, text};

const EXAMPLES: &str = "\
Examples:
  backstack extras extras.bin --binders 104
  backstack extras extras.hex --binders 104,448 --api 31 --format json

FILE holds what Bundle.writeToParcel wrote, from its length word on: at most 1 MiB.";

/// A dump takes up to 20 bytes for one: its digits, offsets and characters, in UTF-32.
const MAX_FILE_BYTES: u64 = 20 * MAX_BYTES as u64;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The extras: raw, as hex, or as xxd, hexdump or `service call` print them; `-` is standard input
    file: PathBuf,
    /// The Parcel's objects table: the byte offset of each binder
    #[arg(long, value_name = "N,N", value_delimiter = ',', value_parser = offset)]
    binders: Vec<Option<usize>>,
    /// The API level that wrote them: 31 to 37
    #[arg(long, value_name = "N", default_value_t = 35)]
    api: u32,
}

/// A script that joins an empty table passes `--binders ''`.
fn offset(text: &str) -> Result<Option<usize>, std::num::ParseIntError> {
    let text = text.trim();
    (!text.is_empty()).then(|| text.parse()).transpose()
}

pub(super) fn run(args: Args, format: Format) -> Result<Verdict> {
    let layout = Layout::try_from(args.api).map_err(Error::new)?;
    let bytes = read(&args.file).in_file(&args.file)?;
    if bytes.is_empty() {
        return Err(Error::new("empty, where proxy extras were expected").in_file(&args.file));
    }
    let mut binders: Vec<usize> = args.binders.into_iter().flatten().collect();
    binders.sort_unstable();
    let extras = ProxyExtras::decode(&bytes, &binders, layout)
        .map_err(|error| explain(&error, &bytes, &binders, layout).in_file(&args.file))?;
    let decoded = Decoded::of(&extras);
    format.print(&decoded, &decoded)?;
    Ok(Verdict::Pass)
}

fn read(path: &Path) -> Result<Vec<u8>> {
    let bytes = text::read_bytes(path, MAX_FILE_BYTES)?;
    // A raw Bundle can pass for UTF-16. Its magic gives it away, or else its control characters.
    let is_raw = magic_offset(&bytes) == Some(4);
    match text::decode(&bytes) {
        Ok(text) if !is_raw && !text.contains(|c: char| c.is_control() && !c.is_whitespace()) => {
            let pasted = hex::read(&text, MAX_BYTES)?;
            // The magic tells bytes in their order from numbers.
            let numbers = pasted.as_numbers().filter(|it| magic_offset(it).is_some());
            Ok(numbers
                .filter(|_| magic_offset(&pasted.bytes) != Some(4))
                .unwrap_or(pasted.bytes))
        }
        _ => Ok(bytes),
    }
}

/// Of the first Bundle's magic, which follows its length word.
fn magic_offset(bytes: &[u8]) -> Option<usize> {
    let mut words = bytes.chunks(4).skip(1);
    let at = words.position(|word| matches!(word, [b'B' | b'D', b'N', b'D', b'L']))?;
    Some(4 * at + 4)
}

fn explain(error: &DecodeError, bytes: &[u8], binders: &[usize], layout: Layout) -> Error {
    let fitting = (Layout::ALL.iter())
        .filter(|&&other| ProxyExtras::decode(bytes, binders, other).is_ok())
        .map(|&other| format!("--api {}", u32::from(other)))
        .join(" or ");
    if *error.kind() == DecodeErrorKind::UnlistedBinder {
        let offset = error.offset();
        Error::new(error).help(format!(
            "if the Parcel's objects table has {offset}, add it to --binders"
        ))
    } else if let Some(magic @ 8..) = magic_offset(bytes) {
        Error::new(error).help(format!(
            "a Bundle begins at byte {}: leave out what comes before it, such as a reply's status",
            magic - 4
        ))
    } else if !fitting.is_empty() {
        Error::new(error).help(format!("the bytes are not of {layout}: try {fitting}"))
    } else {
        Error::new(error)
    }
}

#[derive(Serialize, Template)]
#[serde(rename_all = "camelCase")]
#[template(path = "extras.txt")]
struct Decoded<'a> {
    user_id: Option<i32>,
    record: Option<String>,
    target: Option<Target<'a>>,
    activity: Option<Activity<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Target<'a> {
    component: Option<String>,
    action: Option<&'a str>,
    data: Option<&'a str>,
    #[serde(rename = "type")]
    mime_type: Option<&'a str>,
    categories: BTreeSet<&'a str>,
    /// A Java `int`, as `Intent.getFlags` gives it.
    flags: i32,
    extra_keys: BTreeSet<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    hidden_extra_keys: Option<usize>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Activity<'a> {
    package: &'a str,
    name: &'a str,
    launch_mode: LaunchMode,
    task_affinity: Option<&'a str>,
    process_name: Option<&'a str>,
}

impl<'a> Decoded<'a> {
    fn of(extras: &'a ProxyExtras) -> Self {
        Self {
            user_id: extras.user().map(|user| user.0),
            record: extras.record().map(describe_binder),
            target: extras.target().map(Target::of),
            activity: extras.activity().map(Activity::of),
        }
    }
}

impl<'a> Target<'a> {
    fn of(intent: &'a Intent) -> Self {
        Self {
            component: intent.component().map(ToString::to_string),
            action: intent.action(),
            data: intent.data().map(|uri| uri.as_str()),
            mime_type: intent.mime_type(),
            categories: intent.categories().collect(),
            flags: intent.flags().bits().cast_signed(),
            extra_keys: intent.extras().into_iter().flat_map(Bundle::keys).collect(),
            hidden_extra_keys: (intent.extras().map(Bundle::hidden_keys)).filter(|&it| it > 0),
        }
    }

    fn flag_names(&self) -> impl Iterator<Item = &'static str> {
        let flags = backstack::Flags::from_bits_retain(self.flags.cast_unsigned());
        flags.iter_names().map(|(name, _)| name)
    }
}

impl<'a> Activity<'a> {
    fn of(info: &'a ActivityInfo) -> Self {
        Self {
            package: info.component().package(),
            name: info.component().class(),
            launch_mode: info.launch_mode(),
            task_affinity: info.task_affinity(),
            process_name: info.declared_process_name(),
        }
    }
}

fn describe_binder(binder: Binder) -> String {
    match binder.handle() {
        Some(handle) => format!("handle {handle}"),
        None => format!("local binder {:#x}", binder.cookie().unwrap_or(0)),
    }
}
