//! Random formulas over a few variables, as text.

use fastrand::Rng;

/// The kinds of value. `S` is a carrier set, and `COLOUR` an enumerated one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Number,
    Boolean,
    Element,
    Colour,
    Subset,
    Numbers,
    Partial,
    Total,
    Relation,
}

impl Sort {
    /// The set that a variable of this sort is meant to stay in.
    pub fn range(self) -> &'static str {
        match self {
            Sort::Number => "0‥3",
            Sort::Boolean => "BOOL",
            Sort::Element => "S",
            Sort::Colour => "COLOUR",
            Sort::Subset => "ℙ(S)",
            Sort::Numbers => "ℙ(0‥3)",
            Sort::Partial => "S ⇸ 0‥3",
            Sort::Total => "S → COLOUR",
            Sort::Relation => "S ↔ S",
        }
    }

    /// Formulas that need no variable.
    fn constants(self) -> &'static [&'static str] {
        match self {
            Sort::Number => &["0", "1", "2", "3", "k"],
            Sort::Boolean => &["TRUE", "FALSE"],
            Sort::Element => &["first", "last"],
            Sort::Colour => &["red", "amber", "green"],
            Sort::Subset => &["S", "(S ∖ S)", "{first}"],
            Sort::Numbers => &["(1‥0)", "{0}", "(1‥2)"],
            Sort::Partial => &["weight", "(S × (1‥0))", "{last ↦ 1}"],
            Sort::Total => &["(S × {red})", "(S × {green})"],
            Sort::Relation => &["(S ◁ id)", "((S ∖ S) × S)", "{first ↦ last}"],
        }
    }

    /// Templates for [`Writer::fill`] that are defined and stay in range, and others that may not.
    fn templates(self) -> [&'static [&'static str]; 2] {
        match self {
            Sort::Number => [
                &[
                    "((%N + %N) mod 4)",
                    "((%N + 1) mod 4)",
                    "((%N ∗ %N) mod 3)",
                    "(3 − %N)",
                    "(%N ÷ 2)",
                    "card(%S)",
                    "weight(%E)",
                    "max(%Z ∪ {0})",
                    "min({%N, %N})",
                ],
                &[
                    "(%N + 1)",
                    "(%N − %N)",
                    "(%N ÷ %N)",
                    "((%N − 3) ÷ 2 + 1)",
                    "(%N mod %N)",
                    "(2 ^ %N)",
                    "%F(%E)",
                    "min(%Z)",
                    "card(%R)",
                ],
            ],
            Sort::Boolean => [&["bool(%P)"], &[]],
            Sort::Element => [&[], &["%R(%E)", "(%F∼)(%N)"]],
            Sort::Colour => [&["%T(%E)"], &[]],
            Sort::Subset => [
                &[
                    "(%S ∪ {%E})",
                    "(%S ∖ {%E})",
                    "(%S ∪ %S)",
                    "(%S ∩ %S)",
                    "(S ∖ %S)",
                    "dom(%F)",
                    "ran(%R)",
                    "%R[%S]",
                    "(%T∼)[{%C}]",
                    "(%F∼)[%Z]",
                    "{%+E·%. ∈ S ∧ %P ∣ %.}",
                ],
                &[],
            ],
            Sort::Numbers => [
                &["(%Z ∪ {%N})", "(%Z ∖ {%N})", "(%N‥%N)", "(%Z ∩ %Z)", "ran(%F)", "%F[%S]"],
                &["{%+N·%. ∈ %Z ∣ %. + 1}"],
            ],
            Sort::Partial => [
                &[
                    "(%F <+ {%E ↦ %N})",
                    "(%F <+ %F)",
                    "({%E} ⩤ %F)",
                    "(%S ◁ %F)",
                    "(%F ⩥ %Z)",
                    "(%S × {%N})",
                    "(λ%+E·%. ∈ %S ∣ %N)",
                ],
                &["(%F ∪ {%E ↦ %N})", "(%R ; %F)"],
            ],
            Sort::Total => [&["(%T <+ {%E ↦ %C})", "(%T <+ (%S × {%C}))"], &["(%S ⩤ %T)"]],
            Sort::Relation => [
                &[
                    "(%R ∪ {%E ↦ %E})",
                    "(%R ∖ {%E ↦ %E})",
                    "(%R∼)",
                    "(%R ; %R)",
                    "(%R ▷ %S)",
                    "(%R <+ %R)",
                    "(%S × %S)",
                    "(%F ; (%F∼))",
                ],
                &[],
            ],
        }
    }

    fn of_letter(letter: char) -> Sort {
        use Sort::*;
        let sorts = [Number, Boolean, Element, Colour, Subset, Numbers, Partial, Total, Relation];
        sorts["NBECSZFTR".find(letter).expect("a template names a sort")]
    }

    /// Predicates in which a value of this sort comes first, as `%=`.
    fn tests(self) -> &'static [&'static str] {
        match self {
            Sort::Number => &["%= < %N", "%= ≥ %N", "%= ≠ %N", "%= = %N", "%= ∈ %Z", "%= ∉ %Z"],
            Sort::Boolean => &["%= = %B", "%= ≠ %B"],
            Sort::Element => &["%= ∈ %S", "%= ∉ %S", "%= ≠ %E", "%= ↦ %E ∉ %R"],
            Sort::Colour => &["%= = %C", "%= ≠ %C"],
            Sort::Subset => &[
                "%= ⊆ %S",
                "%= ⊂ S",
                "%= ≠ %S",
                "%E ∉ %=",
                "card(%=) ≤ %N",
                "partition(S, %=, %S)",
                "(∀%+E·%. ∈ %= ⇒ %P)",
                "(∃%+E·%. ∉ %= ∧ %P)",
            ],
            Sort::Numbers => &["%N ∉ %=", "%= ≠ %Z", "%= ⊈ %Z", "(∀%+N·%. ∈ %= ⇒ %P)"],
            Sort::Partial => &["%E ∉ dom(%=)", "%= ∈ S ⤔ ℕ", "%E ↦ %N ∉ %=", "%= ∉ S → %Z"],
            Sort::Total => &["%=(%E) ≠ %C", "%= ≠ %T", "%C ∉ ran(%=)"],
            Sort::Relation => &["%= ∈ S ⇸ S", "%E ↦ %E ∉ %=", "%= ∩ id = ∅", "%= ∉ S ↠ S"],
        }
    }
}

pub struct Writer {
    pub rng: Rng,
    /// The names that formulas may use.
    pub scope: Vec<(String, Sort)>,
    /// How often, in percent, an operator is one that may be undefined or leave its range.
    pub risk: u32,
}

impl Writer {
    pub fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    pub fn pick<T: Clone>(&mut self, among: &[T]) -> T {
        among[self.rng.usize(..among.len())].clone()
    }

    pub fn expression(&mut self, sort: Sort, depth: usize) -> String {
        let templates = sort.templates()[usize::from(self.chance(self.risk))];
        if depth > 0 && !templates.is_empty() && self.chance(80) {
            let template = self.pick(templates);
            return self.fill(template, "", depth - 1);
        }
        let own = self.scope.iter().filter(|(_, own)| *own == sort);
        let names: Vec<String> = own.map(|(name, _)| name.clone()).collect();
        if !names.is_empty() && self.chance(80) {
            return self.pick(&names);
        }
        self.pick(sort.constants()).into()
    }

    pub fn predicate(&mut self, depth: usize) -> String {
        if depth > 0 && self.chance(35) {
            let template =
                self.pick(&["(%P ∨ %P)", "(%P ∧ %P)", "(%P ⇒ %P)", "(%P ⇔ %P)", "(¬%P)"]);
            return self.fill(template, "", depth - 1);
        }
        let (name, sort) = match self.rng.choice(&self.scope) {
            Some(named) => named.clone(),
            None => ("k".into(), Sort::Number),
        };
        self.about(&name, sort, depth)
    }

    /// A predicate on one value.
    pub fn about(&mut self, subject: &str, sort: Sort, depth: usize) -> String {
        let mut tests = sort.tests().to_vec();
        tests.retain(|test| depth > 0 || !test.contains("%P"));
        let test = self.pick(&tests);
        format!("({})", self.fill(test, subject, depth.saturating_sub(1)))
    }

    /// `%P` is a predicate, `%N` and the like are expressions, and `%=` is the subject. `%+N`
    /// declares a bound variable, and `%.` is that variable.
    pub fn fill(&mut self, template: &str, subject: &str, depth: usize) -> String {
        let (mut text, outer, mut letters) = (String::new(), self.scope.len(), template.chars());
        let bound = format!("v{outer}");
        while let Some(letter) = letters.next() {
            match (letter == '%').then(|| letters.next()).flatten() {
                None => text.push(letter),
                Some('=') => text += subject,
                Some('.') => text += &bound,
                Some('P') => text += &self.predicate(depth),
                Some('+') => {
                    self.scope.push((bound.clone(), Sort::of_letter(letters.next().unwrap())));
                    text += &bound;
                }
                Some(sort) => {
                    // The set that a variable is drawn from must not mention it.
                    let hidden = self.scope.split_off(if text.ends_with("∈ ") {
                        outer
                    } else {
                        self.scope.len()
                    });
                    text += &self.expression(Sort::of_letter(sort), depth);
                    self.scope.extend(hidden);
                }
            }
        }
        self.scope.truncate(outer);
        text
    }
}
