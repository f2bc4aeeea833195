//! The errors and warnings of every grammar that an open file is part of.

use super::document::Document;
use super::workspace::Workspace;
use lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString, PublishDiagnosticsParams, Uri,
};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use treemeta::analysis::Analysis;
use treemeta::{Diagnostic, Label, Severity, lint};

/// What the editor was last told of each file, by its URI.
#[derive(Default)]
pub struct Published(BTreeMap<String, PublishDiagnosticsParams>);

/// What was found in one file.
struct Findings {
    file: Rc<Document>,
    /// How many grammars it is part of.
    grammars: usize,
    /// Each with the names of the grammars that have it.
    found: Vec<(lsp_types::Diagnostic, Vec<String>)>,
}

impl Published {
    /// What the editor must now be told.
    pub fn renew(&mut self, workspace: &Workspace) -> Vec<PublishDiagnosticsParams> {
        let roots: BTreeSet<_> = workspace.buffers().flat_map(|it| workspace.roots(it)).collect();
        let mut files = BTreeMap::new();
        for root in roots {
            workspace.analyse(&root, |analysis, documents| gather(&mut files, analysis, documents));
        }
        let now = files.into_iter().map(|(uri, findings)| (uri, findings.into_params())).collect();
        let mut before = std::mem::replace(&mut self.0, now);
        let changed = self.0.iter().filter(|&(uri, now)| before.remove(uri).as_ref() != Some(now));
        let mut news: Vec<_> = changed.map(|(_, now)| now.clone()).collect();
        news.extend(before.into_values().map(|gone| nothing_in(gone.uri)));
        news
    }
}

fn nothing_in(uri: Uri) -> PublishDiagnosticsParams {
    PublishDiagnosticsParams::new(uri, Vec::new(), None)
}

fn gather(files: &mut BTreeMap<String, Findings>, analysis: &Analysis, documents: &[Rc<Document>]) {
    for file in documents {
        let new = || Findings { file: file.clone(), grammars: 0, found: Vec::new() };
        files.entry(file.uri.to_string()).or_insert_with(new).grammars += 1;
    }
    let place = |label: &Label| {
        let index = analysis.sources.files.iter().position(|it| it.source.name == label.file())?;
        Some(documents[index].location(label.span()))
    };
    let warnings = if analysis.errors.is_empty() { lint::warnings(analysis) } else { Vec::new() };
    for diagnostic in analysis.errors.iter().chain(&warnings) {
        let mut places = diagnostic.labels().iter().filter_map(|it| Some((place(it)?, it)));
        let first = places.next();
        let related = places.map(|(location, label)| DiagnosticRelatedInformation {
            location,
            message: label.message().to_owned(),
        });
        let mut converted = convert(diagnostic, first.as_ref().map(|(_, label)| *label));
        converted.related_information = Some(related.collect());
        let place = first.map_or_else(|| documents[0].location(0..0), |(place, _)| place);
        converted.range = place.range;

        let Some(Findings { found, .. }) = files.get_mut(place.uri.as_str()) else { continue };
        match found.iter_mut().find(|(known, _)| *known == converted) {
            Some((_, grammars)) => grammars.push(documents[0].name()),
            None => found.push((converted, vec![documents[0].name()])),
        }
    }
}

/// All but its places.
fn convert(diagnostic: &Diagnostic, label: Option<&Label>) -> lsp_types::Diagnostic {
    let notes = diagnostic.notes().iter().map(String::as_str);
    let lines = [diagnostic.message()].into_iter().chain(label.map(Label::message)).chain(notes);
    let is_error = diagnostic.severity() == Severity::Error;
    lsp_types::Diagnostic {
        severity: Some(if is_error {
            DiagnosticSeverity::ERROR
        } else {
            DiagnosticSeverity::WARNING
        }),
        code: diagnostic.code().map(|code| NumberOrString::String(code.to_owned())),
        source: Some("treemeta".to_owned()),
        message: lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n"),
        ..Default::default()
    }
}

impl Findings {
    fn into_params(self) -> PublishDiagnosticsParams {
        let diagnostics = self.found.into_iter().map(|(mut diagnostic, grammars)| {
            if grammars.len() < self.grammars {
                diagnostic.message += &format!("\nas a part of `{}`", grammars.join("`, `"));
            }
            diagnostic
        });
        PublishDiagnosticsParams::new(
            self.file.uri.clone(),
            diagnostics.collect(),
            self.file.version,
        )
    }
}
