use ebrust_notation::{Spelling, format, load_text};
use rstest::rstest;

use crate::{meaning, places, rendered, sound};

const PLAIN: &str = "context b end
context c extends b sets STATUS constants
k // Note: it is small,
  // and END is far
axioms @a1 k ∈ ℕ ∧
k < 9 theorem @\"a 2\" k ≥ 0 end
machine m0 sees c variables n x invariants @i n ∈ ℕ ∧ x ∈ ℕ events
event INITIALISATION then @a n, x ≔ 0, 0 end
anticipated event \"go down\" any p where @g p ∈ 0‥n then @a n :∈ 0‥p end
event tick any q where @g q ∈ ℕ end end
machine m1 refines m0 sees c variables n x variant n events
event INITIALISATION extends INITIALISATION end
convergent event \"go down\" extends \"go down\" where @h p < n end
event tick refines tick with @q q = 1 end end
machine m2 refines m1 sees c variables n x y invariants @j y ∈ ℕ variant @v y events
event INITIALISATION extends INITIALISATION then @b y ≔ 0 end
event \"go down\" extends \"go down\" then @b y ≔ p end end";

const EDITOR: &str = "\tCONTEXT\n\t\tb \t›\n\tEND
\tCONTEXT\n\t\tc \t›\n\tEXTENDS\n\t⚬\t b \n\tSETS\n\t⚬\tSTATUS\t ›\n\tCONSTANTS
\t⚬\tk\t not symbolic ›Note: it is small,\n\t \t \t               and END is far\n\tAXIOMS
\t⚬\ta1:\tk ∈ ℕ ∧\n\t \t   \tk < 9 not theorem ›\n\t⚬\ta 2:\tk ≥ 0 theorem ›\n\tEND
\tMACHINE\n\t\tm0 \t›\n\tSEES\n\t⚬\t c \n\tVARIABLES\n\t⚬\tn\t ›\n\t⚬\tx\t ›\n\tINVARIANTS
\t⚬\ti:\tn ∈ ℕ ∧ x ∈ ℕ\n\t \t  \t not theorem ›\n\tEVENTS
\t⚬\tINITIALISATION:\t not extended ordinary ›\n\t\tTHEN\n\t\t⚬\ta:\tn, x ≔ 0, 0 ›\n\t\tEND\n
\t⚬\tgo down:\t not extended anticipated ›\n\t\tANY\n\t\t⚬\tp\t ›\n\t\tWHERE
\t\t⚬\tg:\tp ∈ 0‥n not theorem ›\n\t\tTHEN\n\t\t⚬\ta:\tn :∈ 0‥p ›\n\t\tEND\n
\t⚬\ttick :\t not extended ordinary ›\n\t\tANY\n\t\t⚬\tq\t ›\n\t\tWHERE
\t\t⚬\tg:\tq ∈ ℕ not theorem ›\n\t\tEND\n\n\tEND
\tMACHINE\n\t\tm1 \t›\n\tREFINES\n\t⚬\t m0 \n\tSEES\n\t⚬\t c \n\tVARIABLES\n\t⚬\tn\t ›\n\t⚬\tx\t ›
\tVARIANT\n\t⚬\tn ›\n\tEVENTS
\t⚬\tINITIALISATION:\t extended ordinary ›\n\t\tTHEN\n\t\t⚬\ta:\tn, x ≔ 0, 0 ›\n\t\tEND\n
\t⚬\tgo down:\t extended convergent ›\n\t\tREFINES\n\t\t⚬\t go down \n\t\tANY\n\t\t⚬\tp\t ›\n\t\tWHERE
\t\t⚬\tg:\tp ∈ 0‥n not theorem ›\n\t\t⚬\th:\tp < n not theorem ›\n\t\tTHEN\n\t\t⚬\ta:\tn :∈ 0‥p ›\n\t\tEND
\t⚬\ttick:\t not extended ordinary ›\n\t\tREFINES\n\t\t⚬\t tick \n\t\tWITH\n\t\t⚬\tq:\tq = 1 ›\n\t\tEND\n\tEND
\tMACHINE\n\t\tm2 \t›\n\tREFINES\n\t⚬\t m1 \n\tSEES\n\t⚬\t c \n\tVARIABLES\n\t⚬\tn\t ›\n\t⚬\tx\t ›\n\t⚬\ty\t ›
\tINVARIANTS\n\t⚬\tj:\ty ∈ ℕ not theorem ›\n\tVARIANT\n\t⚬\tv:\ty ›\n\tEVENTS
\t⚬\tINITIALISATION:\t extended ordinary ›\n\t\tTHEN\n\t\t⚬\ta:\tn, x ≔ 0, 0 ›\n\t\t⚬\tb:\ty ≔ 0 ›\n\t\tEND
\t⚬\tgo down:\t extended ordinary ›\n\t\tREFINES\n\t\t⚬\t go down \n\t\tANY\n\t\t⚬\tp\t ›\n\t\tWHERE
\t\t⚬\tg:\tp ∈ 0‥n not theorem ›\n\t\t⚬\th:\tp < n not theorem ›
\t\tTHEN\n\t\t⚬\ta:\tn :∈ 0‥p ›\n\t\t⚬\tb:\ty ≔ p ›\n\t\tEND\n\tEND\n";

/// `~` is the page's three spaces. The word `theorem` is the user's own.
const PAGE: &str = "CONTEXT\nb\nEND\nCONTEXT\nc\nEXTENDS\nb\nSETS\nSTATUS\nCONSTANTS
k\t~// Note: it is small,\n \t~// and END is far
AXIOMS\na1~:~\tk ∈ ℕ ∧\nk < 9\na 2~:~\tk ≥ 0 theorem\nEND
MACHINE\nm0\nSEES\nc\nVARIABLES\nn\nx\nINVARIANTS\ni~:~\tn ∈ ℕ ∧ x ∈ ℕ\nEVENTS
INITIALISATION~≙~\nSTATUS\nordinary\nBEGIN\na~:~\tn, x ≔ 0, 0\nEND\n
go down~≙~\nSTATUS\nanticipated\nANY\np\nWHERE\ng~:~\tp ∈ 0‥n\nTHEN\na~:~\tn :∈ 0‥p\nEND\n
tick~≙~\nSTATUS ordinary\nANY\nq\nWHERE\ng~:~\tq ∈ ℕ\nEND\n\nEND
MACHINE\nm1\nREFINES\nm0\nSEES\nc\nVARIABLES\nn\nx\nEVENTS
INITIALISATION~≙~\nextended\nSTATUS\nordinary\nBEGIN\na~:~\tn, x ≔ 0, 0\nEND
go down~≙~\nextended\nSTATUS\nconvergent\nREFINES\ngo down\nANY\np\nWHERE\ng~:~\tp ∈ 0‥n\nh~:~\tp < n
THEN\na~:~\tn :∈ 0‥p\nEND\ntick~≙~\nSTATUS\nordinary\nREFINES tick\nWITH\nq~:~\tq = 1\nEND\nVARIANT\nn\nEND
MACHINE\nm2\nREFINES\nm1\nSEES\nc\nVARIABLES\nn\nx\ny\nINVARIANTS\nj~:~\ty ∈ ℕ\nVARIANT\nv~:~\ty\nEVENTS
INITIALISATION~≙~\nextended\nSTATUS\nordinary\nBEGIN\na~:~\tn, x ≔ 0, 0\nb~:~\ty ≔ 0\nEND
go down~≙~\nextended\nSTATUS\nordinary\nREFINES\ngo down\nANY\np\nWHERE\ng~:~\tp ∈ 0‥n\nh~:~\tp < n
THEN\na~:~\tn :∈ 0‥p\nb~:~\ty ≔ p\nEND\nEND\n";

#[rstest]
#[case::editor(EDITOR.into())]
#[case::editor_on_windows(EDITOR.replace('\n', "\r\n"))]
#[case::editor_with_spaces(EDITOR.replace('\t', "    "))]
#[case::editor_without_bullets(EDITOR.replace('⚬', ""))]
#[case::page(PAGE.replace('~', "   "))]
#[case::page_with_hard_spaces(PAGE.replace('~', "\u{A0}\u{A0}\u{A0}"))]
fn means_what_the_model_says(#[case] text: String) {
    assert_eq!(meaning("m.txt", &text), meaning("m.eventb", PLAIN));
    assert_eq!(format(&text, None).unwrap(), text);
    assert_eq!(format(&text, Some(Spelling::Ascii)).unwrap_err()[0].code, "E0111");
}

#[test]
fn only_the_page_loses_theorems() {
    let count = |text: &str| {
        load_text("m.txt", text).diagnostics.iter().filter(|own| own.code == "W0123").count()
    };
    assert_eq!((count(EDITOR), count(&PAGE.replace('~', "   "))), (0, 4));
}

#[test]
fn an_inherited_clause_that_differs_is_not_dropped() {
    let text = EDITOR.replacen("h:\tp < n", "h:\tp + 1 < n", 1);
    let loaded = load_text("m.txt", &text);
    assert!(loaded.has_errors() && rendered(&loaded).contains("`h`"), "{}", rendered(&loaded));
    assert!(loaded.project.machine("m2").is_none());
}

#[rstest]
#[case::label_like_a_member("CONTEXT\nc\nSETS\nS\nAXIOMS\na   :   finite(S)\nEND", "a")]
#[case::member_like_a_label("CONTEXT\nc\nCONSTANTS\nk\nAXIOMS\nk   :   NAT & k > 0\nEND", "axm1")]
#[case::added_by_hand(
    "CONTEXT\nc ›\nCONSTANTS\n⚬ speed_of_a_train ›km/h\nAXIOMS\n⚬ z: speed_of_a_train > 0 ›km/h\n    a: 1 = 1\nEND",
    "a"
)]
fn the_last_axiom(#[case] text: &str, #[case] label: &str) {
    let project = sound(load_text("c.txt", text));
    assert_eq!(&*project.contexts[0].axioms.last().unwrap().label, label);
}

#[rstest]
#[case("CONTEXT\nc ›\nAXIOMS\n⚬ a: 1 = 1 not theorem ›", "E0110 4:23")]
#[case("CONTEXT\nc ›\nAXIOMS\n⚬ a: 1 = not theorem ›\nEND", "E0102 4:9")]
#[case("CONTEXT\nc ›\nAXIOMS\n⚬ 1 = 1 not theorem ›\nEND", "E0109 4:3")]
#[case("MACHINE\nm ›\nEVENTS\n⚬ INITIALISATION: probabilistic ›\nEND\nEND", "E0109 4:19")]
#[case("MACHINE\nm ›\nEVENTS\n⚬ INITIALISATION: ordinary ›\nEND\nEND\n⚬ e: ›", "E0109 7:3")]
fn one_mistake_is_one_error(#[case] text: &str, #[case] place: &str) {
    let loaded = load_text("m.txt", text);
    assert_eq!(places(&loaded), [place], "{}", rendered(&loaded));
}

#[test]
fn a_copy_that_is_cut_anywhere_gives_no_last_machine() {
    for text in [EDITOR, &PAGE.replace('~', " ")] {
        let last = text.rfind("MACHINE").unwrap();
        for (at, _) in text.trim_end().char_indices().filter(|(at, _)| *at > last) {
            let loaded = load_text("m.txt", &text[..at]);
            assert!(rendered(&loaded).contains("Error"), "{}", &text[last..at]);
        }
    }
}
