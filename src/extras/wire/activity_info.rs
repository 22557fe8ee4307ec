//! `ActivityInfo.writeToParcel`, driven by the table in `activity_fields`.

use super::activity_fields::component_flag::{ALL, ENABLED, EXPORTED, PACKAGE, PROCESS};
use super::activity_fields::{APPLICATION_PACKAGE, APPLICATION_PROCESS, Field, Role, fields_of};
use super::string::{read8, write8};
use super::{Reader, Result, Wire, Writer};
use crate::content::activity_info::Attributes;
use crate::content::shared::Shared;
use crate::extras::{DecodeError, DecodeErrorKind as Kind, JavaString, Layout, Opaque};
use crate::{ActivityFlags, ActivityInfo, ComponentName, DocumentLaunchMode, LaunchMode};

/// `android.R.style.Theme_Translucent`
const THEME_TRANSLUCENT: i32 = 0x0103_000f;
const NO_THEME: i32 = 0;
/// Any other marker points back at an `ApplicationInfo` somewhere earlier in the Parcel.
const NOT_SQUASHED: i32 = 0;

/// The name under which those of the component's flags are kept that no attribute accounts for.
const COMPONENT_FLAGS: &str = "componentFlags";
const INTERPRETED_FLAGS: u32 = ENABLED | EXPORTED | PACKAGE | PROCESS;

impl Wire for ActivityInfo {
    fn read(reader: &mut Reader) -> Result<Self> {
        reader.nested(read_fields).map(Shared::new).map(Self)
    }

    fn write(&self, writer: &mut Writer) {
        writer.nested(|writer| {
            // A field that this layout lacks would otherwise be dropped without a word.
            self.0
                .kept
                .values()
                .for_each(|kept| writer.check_layout(kept));
            write8(&self.0.component.0.class, writer);
            let flags = (writer.layout >= Layout::Api37).then(|| component_flags(&self.0));
            flags.inspect(|flags| writer.write(flags));
            fields_present(writer.layout, flags).for_each(|it| write_field(writer, it, &self.0));
        });
    }
}

fn fields_present(layout: Layout, flags: Option<u32>) -> impl Iterator<Item = &'static Field> {
    fields_of(layout).filter(move |field| field.inherited_by & flags.unwrap_or(0) == 0)
}

fn read_fields(reader: &mut Reader) -> Result<Attributes> {
    let class = reader.field("name", |it| it.required(read8))?;
    let mut info = Attributes::new(ComponentName::new("", class));
    let flags_offset = reader.offset();
    let flags = (reader.layout >= Layout::Api37).then(|| reader.field(COMPONENT_FLAGS, u32::read));
    let flags = flags.transpose()?;
    let inherits_package = flags.is_some_and(|flags| flags & PACKAGE != 0);
    for field in fields_present(reader.layout, flags) {
        let role = match field.role {
            Role::ApplicationPackage if inherits_package => Role::Package,
            role => role,
        };
        let start = *reader;
        if !reader.field(field.name, |it| read_field(it, role, &mut info))? {
            info.kept
                .insert(field.name.into(), reader.kept_since(start));
        }
    }
    if let Some(flags) = flags {
        apply_component_flags(flags, reader.layout, &mut info);
        // Android sets no other bit, and never spells out a name that it could inherit.
        if component_flags(&info) != flags {
            let kind = Kind::InvalidNumber {
                what: "set of flags for this component",
                value: flags.cast_signed(),
            };
            return Err(DecodeError::new(flags_offset, kind).under(COMPONENT_FLAGS));
        }
    }
    Ok(info)
}

fn apply_component_flags(flags: u32, layout: Layout, info: &mut Attributes) {
    info.enabled = flags & ENABLED != 0;
    info.exported = flags & EXPORTED != 0;
    if flags & PROCESS != 0 {
        info.process_name = application_process(info);
    }
    let others = flags & ALL & !INTERPRETED_FLAGS;
    if others != 0 {
        info.kept
            .insert(COMPONENT_FLAGS.into(), Opaque::new(layout, vec![others]));
    }
}

fn component_flags(info: &Attributes) -> u32 {
    let kept = info
        .kept
        .get(COMPONENT_FLAGS)
        .and_then(|it| it.words.first());
    let inherits_process =
        info.process_name.is_some() && info.process_name == application_process(info);
    [
        (ENABLED, info.enabled),
        (EXPORTED, info.exported),
        (PACKAGE, !info.kept.contains_key(APPLICATION_PACKAGE)),
        (PROCESS, inherits_process),
    ]
    .into_iter()
    .filter(|&(_, is_set)| is_set)
    .fold(kept.copied().unwrap_or(0), |flags, (flag, _)| flags | flag)
}

fn application_process(info: &Attributes) -> Option<JavaString> {
    let Some(kept) = info.kept.get(APPLICATION_PROCESS) else {
        return Some(info.component.0.package.clone());
    };
    let bytes = Vec::from_iter(kept.words.iter().flat_map(|word| word.to_le_bytes()));
    Reader::whole(&bytes, &[], kept.layout, read8).ok()?
}

/// Tells whether `info` now accounts for the field. If not, its bytes must be kept.
fn read_field(reader: &mut Reader, role: Role, info: &mut Attributes) -> Result<bool> {
    let package = &info.component.0.package;
    match role {
        Role::Kept(shape, fresh) => {
            let start = *reader;
            shape.skip(reader)?;
            return Ok(reader
                .words_since(start)
                .eq(fresh.iter().map(|word| word.cast_unsigned())));
        }
        Role::Package => {
            let class = info.component.0.class.clone();
            info.component = ComponentName::new(reader.required(read8)?, class);
        }
        Role::PackageAgain | Role::ApplicationPackage => {
            return Ok(read8(reader)?.as_ref() == Some(package));
        }
        Role::Theme => {
            let theme = reader.read()?;
            info.translucent = theme == THEME_TRANSLUCENT;
            return Ok(matches!(theme, NO_THEME | THEME_TRANSLUCENT));
        }
        Role::SquashMarker => {
            if reader.read::<i32>()? != NOT_SQUASHED {
                return Err(
                    reader.bad_word(Kind::UnknownLength("a squashed ApplicationInfo".into()))
                );
            }
        }
        Role::TargetActivity => {
            info.target_activity = read8(reader)?.map(|it| ComponentName::new(package.clone(), it));
        }
        Role::Uid => info.uid = reader.read()?,
        Role::TargetSdk => info.target_sdk = reader.read()?,
        Role::ProcessName => info.process_name = read8(reader)?,
        Role::Enabled => info.enabled = reader.read()?,
        Role::Exported => info.exported = reader.read()?,
        Role::LaunchMode => info.launch_mode = reader.number("launch mode", launch_mode)?,
        Role::DocumentLaunchMode => {
            info.document_launch_mode =
                reader.number("document launch mode", document_launch_mode)?;
        }
        Role::TaskAffinity => info.task_affinity = read8(reader)?,
        Role::Flags => info.flags = ActivityFlags::from_bits_retain(reader.read()?),
    }
    Ok(true)
}

fn write_field(writer: &mut Writer, field: &Field, info: &Attributes) {
    if let Some(kept) = info.kept.get(field.name) {
        return writer.kept(kept);
    }
    match field.role {
        Role::Kept(_, fresh) => fresh.iter().for_each(|word| writer.write(word)),
        Role::Package | Role::PackageAgain | Role::ApplicationPackage => {
            write8(&info.component.0.package, writer)
        }
        Role::Theme if info.translucent => writer.write(&THEME_TRANSLUCENT),
        Role::Theme => writer.write(&NO_THEME),
        Role::SquashMarker => writer.write(&NOT_SQUASHED),
        Role::TargetActivity => write8(info.target_activity.as_ref().map(|it| &it.0.class), writer),
        Role::Uid => writer.write(&info.uid),
        Role::TargetSdk => writer.write(&info.target_sdk),
        Role::ProcessName => write8(&info.process_name, writer),
        Role::Enabled => writer.write(&info.enabled),
        Role::Exported => writer.write(&info.exported),
        Role::LaunchMode => writer.write(&(info.launch_mode as i32)),
        Role::DocumentLaunchMode => writer.write(&(info.document_launch_mode as i32)),
        Role::TaskAffinity => write8(&info.task_affinity, writer),
        Role::Flags => writer.write(&info.flags.bits()),
    }
}

fn launch_mode(number: i32) -> Option<LaunchMode> {
    use LaunchMode::*;
    let modes = [
        Standard,
        SingleTop,
        SingleTask,
        SingleInstance,
        SingleInstancePerTask,
    ];
    modes.into_iter().find(|&mode| mode as i32 == number)
}

fn document_launch_mode(number: i32) -> Option<DocumentLaunchMode> {
    use DocumentLaunchMode::{Always, IntoExisting, Never};
    let modes = [DocumentLaunchMode::None, IntoExisting, Always, Never];
    modes.into_iter().find(|&mode| mode as i32 == number)
}
