//! Android's compiled formats: binary XML and the resource table.
//!
//! Both let any number of entries point at one large value, so a reader that decodes everything
//! needs memory out of all proportion to the file. These decode only what is asked for.

mod chunk;
mod table;
mod xml;

pub(super) use table::Table;
pub(super) use xml::{is_xml, parse_xml};

use apk_info_axml::structs::system_types;

/// The name of one of the framework's resources, such as `android:attr/theme`.
fn framework_name(id: u32) -> Option<&'static str> {
    system_types::get_type_name(&id)
}

/// The name of one of the framework's attributes, such as `theme`.
pub(super) fn attribute_name(id: u32) -> Option<&'static str> {
    framework_name(id)?.strip_prefix("android:attr/")
}

pub(super) fn is_framework_attribute(name: &str) -> bool {
    (0x0101_0000..0x0101_1000).any(|id| attribute_name(id) == Some(name))
}
