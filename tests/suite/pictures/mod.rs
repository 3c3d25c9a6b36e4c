//! Drawings, plots and reports, as far as they can be checked without a browser.

mod drawings;
mod plots;
mod reports;

use roxmltree::{Document, Node};

/// Text that would break out of every format if it were not escaped.
pub const HOSTILE: &str = r#"</script><b>&amp;"\N]]>--"#;

fn hostile_model() -> String {
    let text = serde_json::to_string(HOSTILE).unwrap();
    let components = format!(
        "{text} = {{ rate = 0.01, label = {text} }}\nB = {{ rate = 0.02, label = \"bell\\u0007\" }}"
    );
    format!(
        "title = {text}\nunit = {text}\n[components]\n{components}\n\
         [system]\npaths = [[{text}], [\"B\"]]"
    )
}

pub fn has_class(node: &Node, class: &str) -> bool {
    node.attribute("class")
        .is_some_and(|classes| classes.split(' ').any(|own| own == class))
}

/// The texts of an SVG file, which must be well-formed.
pub fn texts(svg: &str) -> Vec<String> {
    let document = Document::parse(svg).unwrap();
    let texts = document
        .descendants()
        .filter(|node| node.has_tag_name("text"));
    texts
        .map(|node| node.text().unwrap_or_default().to_owned())
        .collect()
}
