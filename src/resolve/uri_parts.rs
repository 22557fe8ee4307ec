//! Takes a URI apart as `android.net.Uri` does: leniently, and without normalising anything.

/// The parts that an intent filter looks at, percent-decoded.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct UriParts<'a> {
    pub(super) scheme: Option<&'a str>,
    pub(super) scheme_specific: String,
    pub(super) host: Option<String>,
    pub(super) port: Option<u32>,
    /// `None` for an opaque URI such as `mailto:a@b`.
    pub(super) path: Option<String>,
}

impl<'a> UriParts<'a> {
    pub(super) fn parse(text: &'a str) -> Self {
        let (scheme, rest) = match text.split_once(':') {
            Some((scheme, rest)) => (Some(scheme), rest),
            None => (None, text),
        };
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

/// A broken escape becomes U+FFFD, as in `Uri.decode`.
fn decode(text: &str) -> String {
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    let mut bytes = Vec::with_capacity(text.len());
    let mut rest = text.as_bytes().iter();
    while let Some(&byte) = rest.next() {
        if byte != b'%' {
            bytes.push(byte);
            continue;
        }
        let high = rest.next().and_then(digit);
        match high.and_then(|high| Some(high * 16 + rest.next().and_then(digit)?)) {
            Some(value) => bytes.push(value as u8),
            None => bytes.extend("\u{fffd}".bytes()),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
