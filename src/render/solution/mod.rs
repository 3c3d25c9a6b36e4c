//! A worked solution as text, Markdown, LaTeX or MathML.
