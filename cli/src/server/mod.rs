//! The language server: its life cycle, and which module answers what.
//!
//! Nothing is kept of an analysis. Each answer is worked out afresh from the editor's buffers and
//! the files, through every grammar that includes the file in question.

mod built_ins;
mod completion;
mod diagnostics;
mod document;
mod guess;
mod hover;
mod index;
mod mentions;
mod navigation;
mod outline;
mod rename;
mod uri;
mod workspace;

use crate::context::Context;
use document::Encoding;
use lsp_server::{Connection, ErrorCode, Message, Response};
use lsp_types::notification::{self as notes, Notification};
use lsp_types::request::{self as requests, Request};
use lsp_types::{ClientCapabilities, InitializeParams, MarkupKind};
use serde_json::{Value, from_value, json};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use treemeta::Failure;
use workspace::Workspace;

/// An answer, or for the user why there is none.
type Answer<R> = Result<<R as Request>::Result, String>;

struct Server {
    connection: Connection,
    client: ClientCapabilities,
    workspace: Workspace,
    published: diagnostics::Published,
    /// Something has changed since diagnostics were last published.
    is_stale: bool,
}

pub fn serve(context: Context) -> Result<ExitCode, Failure> {
    let (connection, threads) = Connection::stdio();
    let outcome = Server::start(connection, context).map(Server::run);
    // Any other end leaves a thread waiting for input, which is not to be waited for.
    if !matches!(outcome, Err(Stop::Refused(_))) {
        threads.join().map_err(|cause| Failure::io("cannot talk to the editor", cause))?;
    }
    match outcome {
        Ok(status) => Ok(status),
        Err(Stop::Disconnected) => Ok(ExitCode::FAILURE),
        Err(Stop::Refused(why)) => Err(Failure::usage(format!("the editor began wrongly: {why}"))),
    }
}

enum Stop {
    Disconnected,
    Refused(String),
}

impl From<lsp_server::ProtocolError> for Stop {
    fn from(error: lsp_server::ProtocolError) -> Stop {
        if error.channel_is_disconnected() {
            Stop::Disconnected
        } else {
            Stop::Refused(error.to_string())
        }
    }
}

fn introduction(encoding: Encoding) -> Value {
    json!({
        "serverInfo": { "name": "treemeta", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "positionEncoding": encoding.name(),
            "textDocumentSync": {
                "openClose": true,
                "change": lsp_types::TextDocumentSyncKind::INCREMENTAL,
                "save": true,
            },
            "completionProvider": { "triggerCharacters": [".", ":", "*"] },
            "definitionProvider": true,
            "documentFormattingProvider": true,
            "documentHighlightProvider": true,
            "documentSymbolProvider": true,
            "hoverProvider": true,
            "referencesProvider": true,
            "renameProvider": { "prepareProvider": true },
            "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
        },
    })
}

impl Server {
    fn start(connection: Connection, context: Context) -> Result<Server, Stop> {
        let (id, params) = connection.initialize_start()?;
        let params: InitializeParams =
            from_value(params).map_err(|error| Stop::Refused(error.to_string()))?;
        let encoding = Encoding::agreed(&params.capabilities);
        let mut server = Server {
            connection,
            client: params.capabilities,
            workspace: Workspace::new(context, encoding),
            published: Default::default(),
            is_stale: false,
        };
        server.send(Response::new_ok(id, introduction(encoding)));

        #[allow(deprecated, reason = "older clients give only `rootUri`")]
        let folders = match params.workspace_folders {
            Some(folders) => folders.into_iter().map(|folder| folder.uri).collect(),
            None => Vec::from_iter(params.root_uri),
        };
        server.workspace.change_folders(&folders, &[]);
        Ok(server)
    }

    /// If the editor has gone, the next read says so.
    fn send(&self, message: impl Into<Message>) {
        let _ = self.connection.sender.send(message.into());
    }

    fn run(mut self) -> ExitCode {
        let mut is_shut_down = false;
        while let Some(message) = self.next_message() {
            match message {
                Message::Notification(note) if note.method == notes::Exit::METHOD => break,
                Message::Notification(note) => self.take_note(&note.method, note.params),
                Message::Request(request) => {
                    self.publish();
                    let answer = match &*request.method {
                        _ if is_shut_down => Err((ErrorCode::InvalidRequest, "shut down".into())),
                        requests::Shutdown::METHOD => {
                            is_shut_down = true;
                            Ok(Value::Null)
                        }
                        method => surviving(|| self.answer(method, request.params))
                            .unwrap_or(Err((ErrorCode::InternalError, "treemeta failed".into()))),
                    };
                    self.send(match answer {
                        Ok(result) => Response::new_ok(request.id, result),
                        Err((code, why)) => Response::new_err(request.id, code as i32, why),
                    });
                }
                Message::Response(_) => {}
            }
        }
        if is_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    }

    /// Diagnostics wait until no message does, so that fast typing is analysed once.
    fn next_message(&mut self) -> Option<Message> {
        self.connection.receiver.try_recv().ok().or_else(|| {
            self.publish();
            self.connection.receiver.recv().ok()
        })
    }

    fn publish(&mut self) {
        if std::mem::take(&mut self.is_stale) {
            for params in surviving(|| self.published.renew(&self.workspace)).unwrap_or_default() {
                let method = notes::PublishDiagnostics::METHOD.to_owned();
                self.send(lsp_server::Notification::new(method, params));
            }
        }
    }

    fn answer(&mut self, method: &str, params: Value) -> Result<Value, (ErrorCode, String)> {
        fn with<R: Request>(
            params: Value,
            handle: impl FnOnce(R::Params) -> Answer<R>,
        ) -> Result<Value, (ErrorCode, String)> {
            let params =
                from_value(params).map_err(|it| (ErrorCode::InvalidParams, it.to_string()))?;
            handle(params)
                .map(|result| json!(result))
                .map_err(|why| (ErrorCode::RequestFailed, why))
        }
        use requests::*;
        let (workspace, client) = (&mut self.workspace, self.client.text_document.as_ref());
        match method {
            Completion::METHOD => with::<Completion>(params, |it| {
                Ok(completion::complete(workspace, &it.text_document_position).map(Into::into))
            }),
            GotoDefinition::METHOD => with::<GotoDefinition>(params, |it| {
                let at = it.text_document_position_params;
                Ok(navigation::definitions(workspace, &at).map(Into::into))
            }),
            References::METHOD => with::<References>(params, |it| {
                let at = it.text_document_position;
                Ok(navigation::references(workspace, &at, it.context.include_declaration))
            }),
            DocumentHighlightRequest::METHOD => with::<DocumentHighlightRequest>(params, |it| {
                Ok(navigation::highlights(workspace, &it.text_document_position_params))
            }),
            PrepareRenameRequest::METHOD => {
                with::<PrepareRenameRequest>(params, |at| rename::prepare(workspace, &at))
            }
            Rename::METHOD => with::<Rename>(params, |it| {
                workspace.survey();
                rename::rename(workspace, &it.text_document_position, &it.new_name)
            }),
            HoverRequest::METHOD => with::<HoverRequest>(params, |it| {
                let formats = client.and_then(|it| it.hover.as_ref()?.content_format.as_ref());
                let is_markdown = formats.is_some_and(|all| all.contains(&MarkupKind::Markdown));
                Ok(hover::hover(workspace, &it.text_document_position_params, is_markdown))
            }),
            DocumentSymbolRequest::METHOD => with::<DocumentSymbolRequest>(params, |it| {
                let symbols = client.and_then(|it| it.document_symbol.as_ref());
                let is_nested = symbols.and_then(|it| it.hierarchical_document_symbol_support);
                Ok(outline::outline(workspace, &it.text_document.uri, is_nested == Some(true)))
            }),
            Formatting::METHOD => with::<Formatting>(params, |it| {
                Ok(workspace.document(&it.text_document.uri).and_then(|it| it.formatting()))
            }),
            _ => Err((ErrorCode::MethodNotFound, format!("`{method}` is not supported"))),
        }
    }

    fn take_note(&mut self, method: &str, params: Value) {
        fn with<N: Notification>(params: Value, handle: impl FnOnce(N::Params)) {
            match from_value(params) {
                Ok(params) => _ = surviving(|| handle(params)),
                Err(error) => eprintln!("error: cannot read `{}`: {error}", N::METHOD),
            }
        }
        use notes::*;
        let workspace = &mut self.workspace;
        match method {
            Initialized::METHOD => return self.ask_to_watch_files(),
            DidOpenTextDocument::METHOD => {
                with::<DidOpenTextDocument>(params, |it| workspace.open(it.text_document));
            }
            DidChangeTextDocument::METHOD => with::<DidChangeTextDocument>(params, |it| {
                workspace.change(&it.text_document, it.content_changes);
            }),
            DidSaveTextDocument::METHOD => with::<DidSaveTextDocument>(params, |it| {
                workspace.survey_around(&uri::to_path(&it.text_document.uri));
            }),
            DidCloseTextDocument::METHOD => {
                with::<DidCloseTextDocument>(params, |it| workspace.close(&it.text_document.uri));
            }
            DidChangeWatchedFiles::METHOD => with::<DidChangeWatchedFiles>(params, |it| {
                it.changes.iter().for_each(|change| workspace.note(&uri::to_path(&change.uri)));
            }),
            DidChangeWorkspaceFolders::METHOD => with::<DidChangeWorkspaceFolders>(params, |it| {
                let [added, removed] = [it.event.added, it.event.removed]
                    .map(|folders| Vec::from_iter(folders.into_iter().map(|folder| folder.uri)));
                workspace.change_folders(&added, &removed);
            }),
            _ => return,
        }
        self.is_stale = true;
    }

    fn ask_to_watch_files(&self) {
        let watching = self.client.workspace.as_ref().and_then(|it| it.did_change_watched_files);
        if watching.and_then(|it| it.dynamic_registration) == Some(true) {
            let registration = json!({
                "id": "grammars",
                "method": notes::DidChangeWatchedFiles::METHOD,
                "registerOptions": { "watchers": [{ "globPattern": "**/*.meta" }] },
            });
            let method = requests::RegisterCapability::METHOD.to_owned();
            let params = json!({ "registrations": [registration] });
            self.send(lsp_server::Request::new(0.into(), method, params));
        }
    }
}

/// A fault of ours is shown on standard error, and costs one answer instead of the server.
fn surviving<R>(work: impl FnOnce() -> R) -> Option<R> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}
