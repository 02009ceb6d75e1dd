//! SMT-LIB text. Every name in it is made up here; the model's own appear in comments alone.

use std::fmt::{self, Write};

use ebrust_kernel::IBig;

use super::{Builtin, Id, Logic, Node, Search, Sort};

impl Logic {
    /// Declarations and assertions, without `(check-sat)`.
    pub fn script(&self, assertions: &[Id], search: Search) -> String {
        let mut out = String::new();
        let printer = Printer { logic: self, search };
        printer.script(&mut out, assertions).expect("a string takes any text");
        out
    }
}

struct Printer<'a> {
    logic: &'a Logic,
    search: Search,
}

impl Printer<'_> {
    fn script(&self, out: &mut String, assertions: &[Id]) -> fmt::Result {
        for (index, sort) in self.logic.sorts.iter().enumerate() {
            match sort.members {
                None => write!(out, "(declare-sort S{index} 0)")?,
                Some(count) => {
                    write!(out, "(declare-datatypes ((S{index} 0)) ((")?;
                    (0..count).try_for_each(|member| write!(out, "(S{index}_{member})"))?;
                    out.push_str(")))");
                }
            }
            comment(out, &sort.meaning);
        }
        for (index, symbol) in self.logic.symbols.iter().enumerate() {
            write!(out, "(declare-fun f{index} (")?;
            symbol.arguments.iter().try_for_each(|sort| write!(out, " {sort}"))?;
            write!(out, " ) {})", symbol.result)?;
            comment(out, &symbol.meaning);
        }
        for &assertion in assertions {
            self.list(out, "assert", &[assertion])?;
            out.push('\n');
        }
        Ok(())
    }

    fn term(&self, out: &mut String, id: Id) -> fmt::Result {
        match self.logic.node(id) {
            Node::Bool(value) => write!(out, "{value}"),
            Node::Int(value) if *value < IBig::ZERO => write!(out, "(- {})", -value),
            Node::Int(value) => write!(out, "{value}"),
            Node::Variable(number) => write!(out, "x{number}"),
            Node::Member(sort, index) => write!(out, "{sort}_{index}"),
            Node::Call(symbol, arguments) if arguments.is_empty() => write!(out, "f{}", symbol.0),
            Node::Call(symbol, arguments) => {
                self.list(out, format_args!("f{}", symbol.0), arguments)
            }
            Node::Builtin(op, operands) => self.list(out, op.name(), operands),
            Node::Quantifier { universal, variables, triggers, body } => {
                out.push_str(if *universal { "(forall (" } else { "(exists (" });
                for &variable in variables.iter() {
                    out.push('(');
                    self.term(out, variable)?;
                    write!(out, " {})", self.logic.sort(variable))?;
                }
                out.push_str(") (! ");
                self.term(out, *body)?;
                write!(out, " :qid {}", self.search.quantifier_id(!triggers.is_empty()))?;
                for trigger in triggers.iter() {
                    out.push_str(" :pattern ");
                    self.list(out, "", trigger)?;
                }
                out.write_str("))")
            }
        }
    }

    fn list(&self, out: &mut String, head: impl fmt::Display, items: &[Id]) -> fmt::Result {
        write!(out, "({head}")?;
        for &item in items {
            out.push(' ');
            self.term(out, item)?;
        }
        out.write_char(')')
    }
}

fn comment(out: &mut String, text: &str) {
    out.push_str(" ; ");
    out.extend(text.chars().filter(|c| !c.is_control()).take(100));
    out.push('\n');
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Sort::Bool => f.write_str("Bool"),
            Sort::Int => f.write_str("Int"),
            Sort::Declared(index) => write!(f, "S{index}"),
        }
    }
}

impl Builtin {
    fn name(self) -> &'static str {
        match self {
            Builtin::Not => "not",
            Builtin::And => "and",
            Builtin::Or => "or",
            Builtin::Eq => "=",
            Builtin::Distinct => "distinct",
            Builtin::Ite => "ite",
            Builtin::Le => "<=",
            Builtin::Add => "+",
            Builtin::Sub => "-",
            Builtin::Mul => "*",
            Builtin::Div => "div",
            Builtin::Mod => "mod",
        }
    }
}
