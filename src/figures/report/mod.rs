//! The contents of the one-file report.

mod contents;
mod gather;
mod live;
mod options;
mod plant;
mod supply;

pub(crate) use contents::{Curves, Inputs, LeadingSets, Omission, Report, Topic};
pub(crate) use gather::left_to_explain;
pub(crate) use live::{Case, Live, Module};
pub use options::ReportOptions;
pub(crate) use plant::PlantReport;
pub(crate) use supply::SupplyReport;
