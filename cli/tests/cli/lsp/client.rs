//! An editor in small: it runs `treemeta lsp`, and names places by the text around them.

use crate::support::Scratch;
use lsp_server::{Message, Notification, Request, ResponseError};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::io::BufReader;
use std::process::{Child, ChildStdout, Stdio};

pub struct Editor {
    pub scratch: Scratch,
    server: Child,
    replies: BufReader<ChildStdout>,
    buffers: BTreeMap<String, String>,
    /// By URI.
    diagnostics: BTreeMap<String, Value>,
    pub introduction: Value,
}

impl Editor {
    pub fn new(files: &[(&str, &str)]) -> Editor {
        Editor::able_to(json!({}), files)
    }

    pub fn able_to(capabilities: Value, files: &[(&str, &str)]) -> Editor {
        let scratch = Scratch::new();
        files.iter().for_each(|(name, text)| _ = scratch.write(name, text));
        let mut command = scratch.command("lsp");
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let replies = BufReader::new(server.stdout.take().unwrap());
        let (buffers, diagnostics, introduction) = Default::default();
        let mut editor = Editor { scratch, server, replies, buffers, diagnostics, introduction };
        let params = json!({ "capabilities": capabilities, "rootUri": editor.uri("") });
        editor.introduction = editor.request("initialize", params).unwrap();
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn uri(&self, name: &str) -> String {
        if name.starts_with("untitled:") {
            return name.to_owned();
        }
        let path = self.scratch.path(name).display().to_string().replace('\\', "/");
        let escape = |byte: u8| match byte {
            _ if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) => {
                char::from(byte).into()
            }
            _ => format!("%{byte:02X}"),
        };
        format!("file:///{}", path.trim_start_matches('/').bytes().map(escape).collect::<String>())
    }

    fn name(&self, uri: &Value) -> String {
        let name = uri.as_str().unwrap().trim_start_matches(&self.uri(""));
        percent_encoding::percent_decode_str(name).decode_utf8().unwrap().into_owned()
    }

    pub fn text(&self, name: &str) -> String {
        let saved = || self.scratch.read(name).replace('\u{feff}', "");
        self.buffers.get(name).cloned().unwrap_or_else(saved)
    }

    fn send(&mut self, message: impl Into<Message>) {
        message.into().write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(Notification::new(method.to_owned(), params));
    }

    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, ResponseError> {
        self.send(Request::new(1.into(), method.to_owned(), params));
        loop {
            match Message::read(&mut self.replies).unwrap().unwrap() {
                Message::Response(response) => return response.response_result,
                Message::Notification(Notification { params, .. }) => {
                    let uri = params["uri"].as_str().unwrap().to_owned();
                    self.diagnostics.insert(uri, params["diagnostics"].clone());
                }
                Message::Request(_) => {}
            }
        }
    }

    /// Opens a buffer, or replaces its text.
    pub fn set(&mut self, name: &str, text: &str) -> &mut Editor {
        let document =
            json!({ "uri": self.uri(name), "version": 1, "languageId": "", "text": text });
        let params = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
        match self.buffers.insert(name.to_owned(), text.to_owned()) {
            Some(_) => self.notify("textDocument/didChange", params),
            None => self.notify("textDocument/didOpen", params),
        }
        self
    }

    pub fn open(&mut self, name: &str) -> &mut Editor {
        self.set(name, &self.text(name))
    }

    /// Types `new` over the first `old`.
    pub fn replace(&mut self, name: &str, old: &str, new: &str) {
        let [start, end] =
            [format!("|{old}"), format!("{old}|")].map(|it| self.position(name, &it));
        let change = json!({ "range": { "start": start, "end": end }, "text": new });
        let document = json!({ "uri": self.uri(name), "version": 2 });
        let params = json!({ "textDocument": document, "contentChanges": [change] });
        self.notify("textDocument/didChange", params);
        self.buffers.insert(name.to_owned(), self.text(name).replacen(old, new, 1));
    }

    pub fn close(&mut self, name: &str) {
        self.buffers.remove(name);
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(name) } }));
    }

    /// Where the `|` of `place` is, in the first text that is like it.
    fn position(&self, name: &str, place: &str) -> Value {
        let text = self.text(name);
        let offset = text.find(&place.replace('|', "")).expect(place) + place.find('|').unwrap();
        let lines: Vec<_> = text[..offset].split('\n').collect();
        json!({ "line": lines.len() - 1, "character": lines.last().unwrap().encode_utf16().count() })
    }

    /// Asks `textDocument/METHOD` at a place. The parameters suit every such method.
    pub fn ask(&mut self, method: &str, name: &str, place: &str) -> Value {
        self.ask_with(method, name, place, "").unwrap()
    }

    pub fn ask_with(
        &mut self,
        method: &str,
        name: &str,
        place: &str,
        new_name: &str,
    ) -> Result<Value, ResponseError> {
        let params = json!({
            "textDocument": { "uri": self.uri(name) },
            "position": self.position(name, place),
            "context": { "includeDeclaration": true, "triggerKind": 1 },
            "options": { "tabSize": 8, "insertSpaces": false },
            "newName": new_name,
        });
        self.request(&format!("textDocument/{method}"), params)
    }

    /// The server publishes what it owes before it answers anything.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.request("nothing", Value::Null).unwrap_err();
        self.diagnostics.get(&self.uri(name)).map_or(Vec::new(), |it| list(it).to_vec())
    }

    fn bytes(&self, name: &str, range: &Value) -> std::ops::Range<usize> {
        let text = self.text(name);
        let [start, end] = [&range["start"], &range["end"]].map(|position| {
            let [line, units] = ["line", "character"].map(|it| position[it].as_u64().unwrap());
            let start: usize = text.split_inclusive('\n').take(line as usize).map(str::len).sum();
            let before: Vec<_> = text[start..].encode_utf16().take(units as usize).collect();
            start + String::from_utf16(&before).unwrap().len()
        });
        start..end
    }

    /// `LINE:TEXT` for a range.
    pub fn quote(&self, name: &str, range: &Value) -> String {
        let line = range["start"]["line"].as_u64().unwrap() + 1;
        format!("{line}:{}", &self.text(name)[self.bytes(name, range)])
    }

    /// `FILE:LINE:TEXT` for each location that a method gives, in order.
    pub fn places(&mut self, method: &str, name: &str, place: &str) -> String {
        let answer = self.ask(method, name, place);
        let show = |location: &Value| {
            let name = location.get("uri").map_or(name.to_owned(), |uri| self.name(uri));
            format!("{name}:{}", self.quote(&name, &location["range"]))
        };
        let mut places: Vec<_> = list(&answer).iter().map(show).collect();
        places.sort();
        places.join(" ")
    }

    pub fn edited(&self, name: &str, edits: &Value) -> String {
        let mut edits: Vec<_> =
            list(edits).iter().map(|it| (self.bytes(name, &it["range"]), &it["newText"])).collect();
        edits.sort_by_key(|(bytes, _)| bytes.start);
        let mut text = self.text(name);
        edits.into_iter().rev().for_each(|(at, new)| text.replace_range(at, new.as_str().unwrap()));
        text
    }

    /// Renames in the buffers, or gives the reason why not.
    pub fn rename(&mut self, name: &str, place: &str, new: &str) -> Result<(), String> {
        let edit = self.ask_with("rename", name, place, new).map_err(|error| error.message)?;
        for (uri, edits) in edit["changes"].as_object().unwrap() {
            let name = self.name(&json!(uri));
            self.set(&name, &self.edited(&name, edits));
        }
        Ok(())
    }

    pub fn exit(mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.server.wait().unwrap().code()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        let _ = self.server.wait();
    }
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}
