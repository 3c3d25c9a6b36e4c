//! Edge lists: `u v [p]` a line.

use super::Network;
use crate::error::{Error, Result, Source};
use crate::formats::Locate;
use crate::formats::data::Attribute;

pub(in crate::formats) fn read<'a>(source: &Source, locate: Locate<'a>) -> Result<Network<'a>> {
    let (mut network, mut start) = (Network::new(locate), 0);
    for line in source.text.split('\n') {
        let span = start..start + line.len();
        start = span.end + 1;
        match line.split('#').next().unwrap_or_default().split_whitespace().collect::<Vec<_>>()[..] {
            [] => {}
            [from, to] => network.link(from, to, &[], span)?,
            [from, to, p] => network.link(from, to, &[Attribute::new("p", p, span.clone())], span)?,
            _ => return Err(locate(Error::input("this line is no link").help("write `u v` or `u v p`"), span)),
        }
    }
    Ok(network)
}
