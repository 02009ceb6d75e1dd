//! Reads the formula of a law. A test reads each with the reader of models too, and compares.
//!
//! It panics on bad text, since it reads nothing but the table.

use ebrust_kernel::{Binder, Fixity, Level, Op, Term, Type};

/// The names that laws use, and the sets of all their values. `∅a` is the empty set of `a`'s type.
pub const VARIABLES: [(&str, &str); 18] = [
    ("x y z", "A"),
    ("u v", "B"),
    ("w", "C"),
    ("e", "A × B"),
    ("a b c d", "ℙ(A)"),
    ("s t", "ℙ(B)"),
    ("o", "ℙ(C)"),
    ("f p q r", "ℙ(A × B)"),
    ("g h", "ℙ(B × C)"),
    ("j", "ℙ(A × C)"),
    ("k", "ℙ(C × D)"),
    ("W", "ℙ(B × A)"),
    ("F G", "ℙ(ℙ(A))"),
    ("H K", "ℙ(ℙ(A × B))"),
    ("m n i l", "ℤ"),
    ("M N", "ℙ(ℤ)"),
    ("I J", "BOOL"),
    ("P Q R", "⊤"),
];

pub(super) fn formula(text: &str) -> Term {
    let mut parser = Parser(text);
    let formula = parser.formula(Level::Quantifier);
    assert!(parser.0.is_empty(), "`{}` is left of `{text}`", parser.0);
    formula
}

fn variable(name: &str) -> Term {
    let declared = VARIABLES.iter().find(|(names, _)| names.split(' ').any(|own| own == name));
    let Some((_, values)) = declared else {
        assert!("ABCD".contains(name), "`{name}` is not declared");
        return Term::all_of(&Type::Given(name.into()));
    };
    Term::free(name, formula(values).ty().member().cloned().unwrap_or(Type::Pred))
}

/// The text that is still to be read.
struct Parser<'a>(&'a str);

impl Parser<'_> {
    fn eat(&mut self, symbol: &str) -> bool {
        self.0.strip_prefix(symbol).map(|rest| self.0 = rest.trim_start()).is_some()
    }

    /// The longest operator that stands next and is wanted. `<+` and the three arrows that have no
    /// symbol in Unicode are in ASCII.
    fn operator(
        &mut self,
        wanted: impl Fn(Fixity) -> bool,
        among: impl Fn(Op) -> bool,
    ) -> Option<Op> {
        let symbol = |op: &Op| if op.unicode() >= "\u{E000}" { op.ascii() } else { op.unicode() };
        let next =
            Op::ALL.iter().filter(|op| wanted(op.fixity()) && self.0.starts_with(symbol(op)));
        let op = next.max_by_key(|op| symbol(op).len())?;
        (among(*op) && self.eat(symbol(op))).then_some(*op)
    }

    fn name(&mut self) -> Term {
        let name = &self.0[..1];
        self.eat(name);
        variable(name)
    }

    /// A formula whose infix operators bind more tightly than `level`.
    fn formula(&mut self, level: Level) -> Term {
        let (mut left, mut previous) = (self.operand(), None);
        let tighter = |op: Op| matches!(op.fixity(), Fixity::Infix(own) if own > level);
        while let Some(op) = self.operator(|fixity| matches!(fixity, Fixity::Infix(_)), tighter) {
            let Fixity::Infix(own) = op.fixity() else { break };
            let continues = previous.replace(op) == Some(op) && op.is_associative();
            let before = if continues { left.children().to_vec() } else { vec![left] };
            left = Term::app(op, [before, vec![self.formula(own)]].concat());
        }
        left
    }

    fn list(&mut self, end: &str) -> Vec<Term> {
        let mut items = vec![self.formula(Level::Quantifier)];
        while self.eat(",") {
            items.push(self.formula(Level::Quantifier));
        }
        assert!(self.eat(end), "`{end}` is missing before `{}`", self.0);
        items
    }

    fn operand(&mut self) -> Term {
        for (symbol, binder) in [("∀", Binder::Forall), ("∃", Binder::Exists)] {
            if self.eat(symbol) {
                let variables = self.list("·");
                return Term::bind(binder, &variables, &[self.formula(Level::Quantifier)]);
            }
        }
        if self.eat("¬") {
            return !&self.formula(Level::Negation);
        }
        let mut term = self.primary();
        loop {
            term = match () {
                () if self.eat("∼") => Term::unary(Op::Converse, &term),
                () if self.eat("(") => Term::binary(Op::Apply, &term, &self.list(")")[0]),
                () if self.eat("[") => Term::binary(Op::Image, &term, &self.list("]")[0]),
                () => return term,
            };
        }
    }

    fn primary(&mut self) -> Term {
        let generic = |op: Op, ty: &str| Term::generic(op, formula(ty).ty());
        match self.operator(|fixity| matches!(fixity, Fixity::Atom | Fixity::Call), |_| true) {
            Some(Op::Empty) => Term::generic(Op::Empty, self.name().ty()),
            Some(Op::Id) => generic(Op::Id, "A × A"),
            Some(Op::Prj1) => generic(Op::Prj1, "A × B × A"),
            Some(Op::Prj2) => generic(Op::Prj2, "A × B × B"),
            Some(op) if op.fixity() == Fixity::Call && self.eat("(") => {
                Term::app(op, self.list(")"))
            }
            Some(op) => Term::app(op, []),
            None if self.eat("(") => self.list(")").remove(0),
            None if self.eat("{") => Term::app(Op::Enum, self.list("}")),
            None => match (0..10_u8).find(|digit| self.eat(&digit.to_string())) {
                Some(digit) => Term::int(digit),
                None => self.name(),
            },
        }
    }
}
