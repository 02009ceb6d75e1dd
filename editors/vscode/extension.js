// Starts `ebrust lsp` for Event-B texts.

const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const command = workspace.getConfiguration("ebrust").get("path");
  client = new LanguageClient("ebrust", "ebrust", { command, args: ["lsp"] }, {
    documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "eventb" })),
    // VS Code shows no text for a diagnostic that is a hint, as "proved" would otherwise be.
    initializationOptions: { inlayHints: true },
  });
  return client.start();
};

exports.deactivate = () => client?.stop();
