//! The animator's page: for a session that a server holds, or with a run inside it.

use serde_json::{Value, json};

use crate::picture::Picture;
use crate::repl::Session;

const PAGE: &str = include_str!("page.html");

/// What the page may do, as a Content-Security-Policy. Its script is the only one with the nonce.
pub fn policy(nonce: &str) -> String {
    format!(
        "default-src 'none'; script-src 'nonce-{nonce}'; style-src 'unsafe-inline'; img-src data:; \
         connect-src 'self'; base-uri 'none'; form-action 'none'"
    )
}

/// The page that asks the address from which it has come.
pub fn live(nonce: &str) -> String {
    filled(nonce, &Value::Null)
}

/// The part of the picture that is the same in every state.
pub fn drawing(picture: Option<&Picture>) -> Value {
    picture.map(Picture::fixed).into()
}

/// One file with the run of the session.
pub fn recorded(session: &mut Session, picture: Option<&Picture>) -> String {
    let (mut views, mut known) = (session.views(picture), json!({}));
    let constants = session.constants_view();
    for view in &mut views {
        // A step keeps only what it changes of the picture, and of the history only itself.
        for (id, own) in view["attributes"].as_object_mut().into_iter().flatten() {
            let is_new = |name: &String, value: &mut Value| {
                std::mem::replace(&mut known[id][name], value.clone()) != *value
            };
            own.as_object_mut().expect("it has attributes").retain(is_new);
        }
        view["attributes"]
            .as_object_mut()
            .into_iter()
            .for_each(|all| all.retain(|_, own| *own != json!({})));
        let own = view["history"]
            .as_array()
            .and_then(|all| all.iter().find(|own| own["step"] == view["step"]));
        view["history"] = own.cloned().into();
        ["enabled", "events", "choices"].into_iter().for_each(|own| view[own] = json!([]));
    }
    let record = json!({"views": views, "constants": constants, "picture": drawing(picture), "chart": session.chart_view()});
    filled("ebrust", &record)
}

/// The record comes last, so that nothing in it is taken for a place to fill.
fn filled(nonce: &str, record: &Value) -> String {
    let page = PAGE.replace("{policy}", &policy(nonce)).replace("{nonce}", nonce);
    let scripts = [include_str!("picture.js"), include_str!("page.js")].concat();
    let page = page.replace("{style}", include_str!("page.css")).replace("{script}", &scripts);
    page.replace("{record}", &record.to_string().replace('<', "\\u003c"))
}
