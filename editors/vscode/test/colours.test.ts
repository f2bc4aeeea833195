// Runs the TextMate grammar through the engine that VS Code uses.

import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { loadWASM, OnigScanner, OnigString } from "vscode-oniguruma";
import { type IGrammar, INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

const extension = join(__dirname, "..", "..");
const repository = join(extension, "..", "..");

interface Piece {
  text: string;
  /** The innermost scope, less its `.treemeta`; empty if there is none. */
  scope: string;
  isFirstOnLine: boolean;
}

async function load(): Promise<IGrammar> {
  await loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const path = join(extension, "syntaxes", "treemeta.tmLanguage.json");
  const registry = new Registry({
    onigLib: Promise.resolve({
      createOnigScanner: (sources) => new OnigScanner(sources),
      createOnigString: (text) => new OnigString(text),
    }),
    loadGrammar: async () => parseRawGrammar(readFileSync(path, "utf8"), path),
  });
  const grammar = await registry.loadGrammar("source.treemeta");
  assert(grammar);
  return grammar;
}

const loading = load();

async function colour(text: string): Promise<{ pieces: Piece[]; isClosed: boolean }> {
  const grammar = await loading;
  const pieces: Piece[] = [];
  let state = INITIAL;
  for (const line of text.split(/\r?\n/)) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    for (const { startIndex, endIndex, scopes } of tokens) {
      const scope = (scopes.slice(1).at(-1) ?? "").replace(/\.treemeta$/, "");
      pieces.push({ text: line.slice(startIndex, endIndex), scope, isFirstOnLine: !startIndex });
    }
  }
  return { pieces, isClosed: state.depth === 1 };
}

/** A text, a piece of it, and the scope of the last such piece. */
const SAMPLES: [string, string, string][] = [
  ["% remark % a = b ;", " remark ", "comment.block"],
  ["a = b £ note £ ;", " note ", "comment.block"],
  ["A[-] => % 'x' % ;", "'x'", "string.quoted.single"],
  ["A[-] => $( *1 ; % 'x' % ) ;", "'x'", "string.quoted.single"],
  ["A[-] => 'x' /*1 ;", "*1", "variable.parameter"],
  ["A[-] => < A > 1 ; B <- 2 > % 'x' % ;", "B", "variable.other"],
  ["A[-] => < A < B > C[<N>] ;", "C", "entity.name.type"],
  ["A[-] => < LOOK[*1] > ;", "LOOK", "support.function"],
  ["A /=> 'x' ;", "A", "entity.name.type.definition"],
  ["a = '\\' b ;", "b", "entity.name.function"],
  ['a = "\\"" "b"i ;', '"i', "string.quoted.double"],
  ["a = .[\\];'] ;", ".[\\];']", "string.regexp"],
  ["a = b :Add[2] ;", "Add", "entity.name.type"],
  ["a = b +<N> c +D[*1] e ;", "e", "entity.name.function"],
  ["a = list<b, ','> c<N <- 1> ;", "N", "variable.other"],
  ["a = .WITH( N <- 1 ; b ) ;", "b", "entity.name.function"],
  ["list<item> = 4$4 item ;", "4$4", "keyword.operator"],
  ["a = b\nunended = c ;", "unended", "entity.name.function.definition"],
  ['a = "open\nb = c ;', "b", "entity.name.function.definition"],
];

for (const [text, piece, scope] of SAMPLES) {
  test(JSON.stringify(text), async () => {
    const { pieces, isClosed } = await colour(text);
    assert.equal(pieces.filter(({ text }) => text === piece).at(-1)?.scope, scope);
    assert(isClosed);
  });
}

function grammarsUnder(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) {
      return entry.name === "target" ? [] : grammarsUnder(path);
    }
    return path.endsWith(".meta") && !existsSync(`${path}.error`) ? [path] : [];
  });
}

test("in our own grammars every rule is found, and only punctuation is left plain", async () => {
  const files = ["meta", "examples"].flatMap((name) => grammarsUnder(join(repository, name)));
  assert(files.length > 5);
  for (const file of files) {
    const { pieces, isClosed } = await colour(readFileSync(file, "utf8"));
    assert(isClosed, file);
    for (const { text, scope, isFirstOnLine } of pieces) {
      const place = `${file}: ${text}`;
      assert(scope || /^[\s()[\]{}<>,;]*$/.test(text), place);
      if (!scope.startsWith("comment")) {
        const beginsRule = isFirstOnLine && /^\.?[A-Za-z]/.test(text) && scope !== "keyword.other";
        assert.equal(scope.endsWith(".definition"), beginsRule, place);
      }
    }
  }
});
