//! The report on a network that has sources and no sink.

use super::contents::Inputs;
use super::options::ReportOptions;
use crate::analysis::System;
use crate::error::{Error, Result, Setting, say};
use crate::figures::drawing::Drawing;
use crate::figures::map::Map;

/// The loads and the links that are listed unless the options say otherwise.
const ROWS: usize = 12;

pub(crate) struct SupplyReport<'a> {
    pub options: &'a ReportOptions,
    pub map: Map<'a>,
    /// How many loads and links to list.
    pub rows: usize,
    pub inputs: Inputs<'a>,
}

impl<'a> SupplyReport<'a> {
    pub fn gather(system: &'a System, options: &'a ReportOptions) -> Result<Self> {
        options.check()?;
        if options.until.is_some() {
            let remedy = say!(
                "leave out {}, or choose one load with {}",
                Setting::Until,
                Setting::Sink
            );
            return Err(Error::input("a report on every load has no time axis").advise(remedy));
        }
        let drawing = Drawing::for_page(system, system.budget.clone())?;
        let usual = if options.full { usize::MAX } else { ROWS };
        Ok(Self {
            options,
            map: Map::gather(system, drawing, None)?,
            rows: options.limit.unwrap_or(usual),
            inputs: Inputs::of(system),
        })
    }
}
