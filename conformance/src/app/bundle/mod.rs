//! The manifests and resources of an app bundle (AAB). Each module below has the numbers of one
//! message's fields, from aapt2's `Resources.proto` and `Configuration.proto`.

mod wire;

use std::collections::HashSet;

use super::binary::attribute_name;
use super::element::{self, Attribute, Element, MAX_NODES, Namespace, Reference, Value};
use super::resources::{Entry, Style, Values, WINDOW_ATTRIBUTES};
use crate::support::error::Result;
use crate::support::text;
use wire::Message;

macro_rules! fields {
    ($($message:ident { $($field:ident = $number:literal),* })*) => {
        $(mod $message { $(pub(super) const $field: u64 = $number;)* })*
    };
}

fields! {
    xml_node { ELEMENT = 1 }
    xml_element { NAME = 3, ATTRIBUTE = 4, CHILD = 5 }
    xml_attribute { NAMESPACE = 1, NAME = 2, VALUE = 3, RESOURCE_ID = 5, COMPILED_ITEM = 6 }
    table { PACKAGE = 2 }
    // A package, a type and an entry are laid out alike.
    group { ID = 1, MEMBER = 3, CONFIG_VALUE = 6 }
    wrapper { VALUE = 1 }
    config_value { CONFIG = 1, VALUE = 2 }
    configuration { SDK_VERSION = 24 }
    value { ITEM = 4, COMPOUND = 5 }
    compound { STYLE = 2 }
    style { PARENT = 1, ENTRY = 3 }
    style_entry { KEY = 3, ITEM = 4 }
    item { REFERENCE = 1, STRING = 2, RAW_STRING = 3, STYLED_STRING = 4, PRIMITIVE = 7 }
    reference { IS_ATTRIBUTE = 1, ID = 2 }
    primitive { DECIMAL = 6, HEXADECIMAL = 7, BOOLEAN = 8 }
}

pub(super) fn parse_xml(bytes: &[u8]) -> Result<Element> {
    element(Message(bytes).message(xml_node::ELEMENT)?, 1, &mut 0)
}

/// Adds the activities that only a feature module declares. Gradle copies them to the base.
pub(super) fn add_feature(base: &mut Element, feature: Element) {
    let is_application = |it: &Element| it.name == "application";
    let Some(application) = base.children.iter_mut().find(|it| is_application(it)) else {
        return;
    };
    let name = |it: &Element| it.raw(Namespace::Android, "name").map(str::to_owned);
    let known: HashSet<_> = application.children.iter().map(name).collect();
    let components = feature.children.into_iter().filter(is_application);
    let components = components.flat_map(|it| it.children);
    (application.children).extend(components.filter(|it| !known.contains(&name(it))));
}

fn element(message: Message, depth: usize, nodes: &mut u32) -> Result<Element> {
    if depth > text::MAX_NESTING {
        return Err(text::too_deep());
    }
    let mut element = Element {
        name: message.text(xml_element::NAME)?,
        ..Element::default()
    };
    for written in message.all(xml_element::ATTRIBUTE) {
        count(nodes)?;
        element.attributes.push(attribute(written?)?);
    }
    for child in message.all(xml_element::CHILD) {
        count(nodes)?;
        if let Some(child) = child?.optional(xml_node::ELEMENT)? {
            element
                .children
                .push(self::element(child, depth + 1, nodes)?);
        }
    }
    Ok(element)
}

fn count(nodes: &mut u32) -> Result<()> {
    *nodes += 1;
    match *nodes > MAX_NODES {
        true => Err(element::too_many_nodes()),
        false => Ok(()),
    }
}

fn attribute(message: Message) -> Result<Attribute> {
    let id = message.number(xml_attribute::RESOURCE_ID)?;
    let (namespace, name) = match id.and_then(attribute_name) {
        Some(name) => (Namespace::Android, name.to_owned()),
        None => match message.text(xml_attribute::NAMESPACE)?.is_empty() {
            true => (Namespace::None, message.text(xml_attribute::NAME)?),
            false => (Namespace::Other, message.text(xml_attribute::NAME)?),
        },
    };
    let value = match message.optional(xml_attribute::COMPILED_ITEM)? {
        Some(compiled) => item(compiled)?,
        None => Value::Literal(element::unescape(&message.text(xml_attribute::VALUE)?)),
    };
    Ok(Attribute {
        namespace,
        name,
        value,
        offset: 0,
    })
}

fn item(message: Message) -> Result<Value> {
    if let Some(written) = message.optional(item::REFERENCE)? {
        return Ok(
            match (
                reference(written)?,
                written.number(reference::IS_ATTRIBUTE)?,
            ) {
                (None, _) => Value::Null,
                (Some(id), Some(1)) => Value::Literal(format!("?{id}")),
                (Some(id), _) => Value::Reference(id),
            },
        );
    }
    for kind in [item::STRING, item::RAW_STRING, item::STYLED_STRING] {
        if let Some(string) = message.optional(kind)? {
            return string.text(wrapper::VALUE).map(Value::Literal);
        }
    }
    let written = message.message(item::PRIMITIVE)?;
    let number = (written.number(primitive::DECIMAL)?).or(written.number(primitive::HEXADECIMAL)?);
    Ok(match (written.number(primitive::BOOLEAN)?, number) {
        (Some(boolean), _) => Value::Literal((boolean != 0).to_string()),
        (None, Some(number)) => Value::Literal(number.cast_signed().to_string()),
        (None, None) => Value::Null,
    })
}

fn reference(message: Message) -> Result<Option<Reference>> {
    let id = message.number(reference::ID)?;
    Ok(id.filter(|&id| id != 0).map(Reference::Id))
}

/// Adds the resources of a `resources.pb` that have no qualifier but a version.
pub(super) fn read_table(bytes: &[u8], values: &mut Values) -> Result<()> {
    let id = |it: Message| Ok(it.message(group::ID)?.number(wrapper::VALUE)?.unwrap_or(0));
    let mut nodes = 0;
    for package in Message(bytes).all(table::PACKAGE) {
        let package = package?;
        let package_id: Result<u32> = id(package);
        let package_id = package_id? & 0xff;
        for kind in package.all(group::MEMBER) {
            let kind = kind?;
            let upper = package_id << 24 | (id(kind)? & 0xff) << 16;
            for member in kind.all(group::MEMBER) {
                let member = member?;
                let name = Reference::Id(upper | id(member)? & 0xffff).to_string();
                for variant in member.all(group::CONFIG_VALUE) {
                    let variant = variant?;
                    let config = variant.message(config_value::CONFIG)?;
                    if config.has_only(configuration::SDK_VERSION)? {
                        count(&mut nodes)?;
                        let version = config.number(configuration::SDK_VERSION)?.unwrap_or(0);
                        values.add(
                            &name,
                            version,
                            entry(variant.message(config_value::VALUE)?)?,
                        );
                    }
                }
            }
        }
    }
    Ok(())
}

fn entry(message: Message) -> Result<Entry> {
    let Some(written) = message
        .message(value::COMPOUND)?
        .optional(compound::STYLE)?
    else {
        return item(message.message(value::ITEM)?).map(Entry::Value);
    };
    let mut style = Style {
        parent: reference(written.message(style::PARENT)?)?,
        ..Style::default()
    };
    for member in written.all(style::ENTRY) {
        let member = member?;
        let key = member.message(style_entry::KEY)?.number(reference::ID)?;
        let name = key.and_then(attribute_name);
        if let Some(slot) = WINDOW_ATTRIBUTES.iter().position(|&it| Some(it) == name) {
            style.window[slot] = Some(item(member.message(style_entry::ITEM)?)?);
        }
    }
    Ok(Entry::Style(style))
}
