//! Takes a URI apart as `android.net.Uri` does: leniently, and without normalising anything.

const REPLACEMENT: u16 = 0xfffd;

/// The parts that an intent filter looks at, percent-decoded.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct UriParts<'a> {
    pub(super) scheme: Option<&'a str>,
    pub(super) scheme_specific: String,
    pub(super) host: Option<String>,
    pub(super) port: Option<u32>,
    /// `None` for an opaque URI such as `mailto:a@b`.
    pub(super) path: Option<String>,
    pub(super) query: Option<String>,
    pub(super) fragment: Option<String>,
}

impl<'a> UriParts<'a> {
    pub(super) fn scheme(text: &str) -> Option<&str> {
        text.split_once(':').map(|(scheme, _)| scheme)
    }

    pub(super) fn parse(text: &'a str) -> Self {
        let scheme = Self::scheme(text);
        let rest = &text[scheme.map_or(0, |it| it.len() + 1)..];
        let specific = before(rest, &['#']);
        let authority = specific
            .strip_prefix("//")
            .map(|it| before(it, &['/', '\\', '?']));
        let path = match authority {
            Some(authority) => Some(&specific[2 + authority.len()..]),
            None => (scheme.is_none() || specific.starts_with('/')).then_some(specific),
        };
        let (host, port) = authority.map(host_and_port).unzip();
        Self {
            scheme,
            scheme_specific: decode(specific),
            host: host.map(decode),
            port: port.flatten(),
            path: path.map(|it| decode(before(it, &['?']))),
            query: specific.split_once('?').map(|(_, it)| decode(it)),
            fragment: rest.split_once('#').map(|(_, it)| decode(it)),
        }
    }
}

fn before<'a>(text: &'a str, ends: &[char]) -> &'a str {
    text.split_once(ends).map_or(text, |(head, _)| head)
}

fn host_and_port(authority: &str) -> (&str, Option<u32>) {
    let address = authority.rsplit_once('@').map_or(authority, |(_, it)| it);
    match address.rsplit_once(':') {
        Some((host, port)) if port.bytes().all(|it| it.is_ascii_digit()) => {
            (host, port.parse().ok())
        }
        _ => (address, None),
    }
}

/// As in `Uri.decode`, a broken escape becomes U+FFFD, followed by the value of the digits that
/// were read unless the text ends there.
fn decode(text: &str) -> String {
    let mut bytes = Vec::with_capacity(text.len());
    let mut rest = text.encode_utf16();
    let mut decoded = Vec::with_capacity(text.len());
    let flush = |bytes: &mut Vec<u8>, decoded: &mut Vec<u16>, next: Option<u16>| {
        decoded.extend(String::from_utf8_lossy(bytes).encode_utf16().chain(next));
        bytes.clear();
    };
    'text: while let Some(unit) = rest.next() {
        if unit != u16::from(b'%') {
            flush(&mut bytes, &mut decoded, Some(unit));
            continue;
        }
        let mut value = 0;
        for _ in 0..2 {
            let unit = rest.next();
            let Some(digit) = unit.and_then(|it| char::from_u32(it.into())?.to_digit(16)) else {
                flush(&mut bytes, &mut decoded, Some(REPLACEMENT));
                match unit {
                    Some(_) => break,
                    None => break 'text,
                }
            };
            value = value * 16 + digit as u8;
        }
        bytes.push(value);
    }
    flush(&mut bytes, &mut decoded, None);
    String::from_utf16_lossy(&decoded)
}
