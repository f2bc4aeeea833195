//! `treemeta diagram`

use crate::support::{Done, Scratch, repository};

fn diagram(grammar: &str) -> Done {
    Scratch::new().write("g.meta", grammar).treemeta("diagram g.meta")
}

/// What follows each `opening`, up to the next `closing`.
fn each<'p>(page: &'p str, opening: &str, closing: &str) -> Vec<&'p str> {
    page.split(opening).skip(1).filter_map(|rest| rest.split(closing).next()).collect()
}

/// The words in the diagram of the rule `a`, in the order in which they are drawn.
fn words(rules: &str) -> Vec<String> {
    let done = diagram(&format!(".META a\n{rules}\n.END\n"));
    done.says(0, &[]);
    let texts = each(each(&done.stdout, "<svg", "</svg>")[0], "<text", "</text>");
    texts.iter().map(|text| text.split_once('>').unwrap().1.trim().to_owned()).collect()
}

#[test]
fn every_link_leads_to_a_rule_on_the_page() {
    let grammars = ["meta/reader.meta", "examples/grace/ast.meta", "examples/misty/tree.meta"];
    for grammar in grammars {
        let page = Done::of(Scratch::new().command("diagram").arg(repository(grammar))).stdout;
        let (rules, links) = (each(&page, "<section id=\"", "\""), each(&page, "href=\"", "\""));
        assert!(rules.len() > 20 && page.contains("xlink:href"), "{grammar}");
        assert_eq!(rules.len(), page.matches("<svg").count());
        for link in links {
            let link = link.replace("&#x23;", "#").replace("&#x2E;", ".").replace("&#x5F;", "_");
            assert!(link.strip_prefix('#').is_some_and(|rule| rules.contains(&rule)), "{link}");
        }
        assert!(!page.contains("src=") && !page.contains("url("));
    }
}

#[test]
fn a_diagram_shows_what_is_read() {
    assert_eq!(
        words("a = 'x' .ID :N[1] < A <- 1 > * / 2$3 'a b' ;"),
        ["x", ".ID", "2 to 3", "a␣b"]
    );
    assert_eq!(words("a = .ID $( ',' .ID :More[2] ) ;"), [",", ".ID"]);
    assert_eq!(words("a = .ID $( ',' .NUM ) ;"), [".ID", ",", ".NUM"]);
    assert_eq!(words("a = a '+' .NUM :Add[2] / .ID ;"), [".ID", "+", ".NUM"]);
    assert_eq!(
        words("a = !'x' < A = 1 > .ID ;"),
        ["unless next is", "x", "&lt; A = 1 &gt;", ".ID"]
    );
    assert!(words("a = .EMPTY ;").is_empty());
}

#[test]
fn the_way_back_of_a_loop_reads_from_the_right() {
    assert_eq!(words("a = .ID $( 'and' 'then' .ID ) ;"), ["then", "and", ".ID"]);
    assert_eq!(words("a = .OPERATORS .ID .LEFT 'not' 'in' :Out ;"), ["in", "not", ".ID"]);
}

#[test]
fn an_operator_table_is_listed_by_level() {
    let done = diagram(".META a\na = .OPERATORS .ID .RIGHT .'^' :Power .PREFIX '-' :Neg ;\n.END\n");
    assert_eq!(each(&done.stdout, "<tr><td>", "<"), ["groups to the right", "prefix"]);
}

#[test]
fn comments_go_with_the_rule_below_them() {
    let done = diagram(
        "/* The top. */\r\n.META a\r\n\r\n// A heading\r\n\r\n// Of `a`,\r\n// in two lines.\r\n\
         a = .ID ; // Trailing.\n£ Of b. £\n.ALLOW unused_rule ;\nb = .NUM ;\n\
         // Of a code rule.\nC[] => 'c' ;\n% Of .d %\n.d = 'd' ;\n.END",
    );
    let comments = ["The top.", "Of <code>a</code>,\nin two lines.", "Of b.", "Of .d"];
    assert_eq!(each(&done.stdout, "<p class=\"comment\">", "</p>"), comments);
    assert_eq!(each(&done.stdout, "<p class=\"comment apart\">", "</p>"), ["A heading"]);
}

#[test]
fn grammar_text_stays_text() {
    let done = diagram(
        "// <script>`<script>`\n.META a\nt<x> = x ;\n\
         a = '<script>' \"\\x1b\" .[<script>] t<'<script>'> .CHECK( '<script>' ) b ;\n\
         b = .OPERATORS .ID .LEFT '<script>' :B ;\n.END",
    );
    done.prints(0, &["&lt;script&gt;"]);
    assert!(!done.stdout.contains("<script") && !done.stdout.contains('\x1b'));
}

#[test]
fn a_deep_grammar_is_drawn() {
    let rule = format!("a = {}'x'{} ;", "[ 'y' ".repeat(3000), " ]".repeat(3000));
    assert_eq!(words(&rule).len(), 3001);
}

#[test]
fn a_grammar_with_errors_gives_no_page() {
    let scratch = Scratch::with_names();
    scratch.treemeta("diagram names.meta -o page").gives("");
    scratch.treemeta("diagram names.meta -o names.meta").refuses_in_one_line("would overwrite");
    scratch.write("names.meta", ".META a\na = b ;\n.END\n");
    scratch.treemeta("diagram names.meta -o page").says(2, &["names.meta:2:5"]);
    assert!(scratch.read("page").starts_with("<!DOCTYPE html>"));
}
