//! `ActivityInfo.writeToParcel`, driven by the table in `activity_fields`.

use super::activity_fields::{Field, Role, fields_of};
use super::string::{read8, write8};
use super::{Reader, Result, Wire, Writer};
use crate::content::activity_info::Attributes;
use crate::content::shared::Shared;
use crate::extras::DecodeErrorKind as Kind;
use crate::{ActivityFlags, ActivityInfo, ComponentName, DocumentLaunchMode, LaunchMode};

/// `android.R.style.Theme_Translucent`
const THEME_TRANSLUCENT: i32 = 0x0103_000f;
const NO_THEME: i32 = 0;
/// Any other marker points back at an `ApplicationInfo` somewhere earlier in the Parcel.
const NOT_SQUASHED: i32 = 0;

impl Wire for ActivityInfo {
    fn read(reader: &mut Reader) -> Result<Self> {
        reader.nested(|reader| {
            let class = reader.field("name", |it| it.required(read8))?;
            let package = reader.field("packageName", |it| it.required(read8))?;
            let mut info = Attributes::new(ComponentName::new(package, class));
            for field in fields_of(reader.layout) {
                let start = *reader;
                if !reader.field(field.name, |it| read_field(it, field.role, &mut info))? {
                    info.kept
                        .insert(field.name.into(), reader.kept_since(start));
                }
            }
            Ok(Self(Shared::new(info)))
        })
    }

    fn write(&self, writer: &mut Writer) {
        writer.nested(|writer| {
            // A field that this layout lacks would otherwise be dropped without a word.
            self.0
                .kept
                .values()
                .for_each(|kept| writer.check_layout(kept));
            write8(&self.0.component.0.class, writer);
            write8(&self.0.component.0.package, writer);
            fields_of(writer.layout).for_each(|field| write_field(writer, field, &self.0));
        });
    }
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
        Role::PackageAgain => return Ok(read8(reader)?.as_ref() == Some(package)),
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
        Role::PackageAgain => write8(&info.component.0.package, writer),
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
