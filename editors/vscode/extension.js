const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const command = workspace.getConfiguration("ferrule").get("path");
  const options = {
    documentSelector: [{ language: "ferrule" }],
    synchronize: { fileEvents: workspace.createFileSystemWatcher("**/*.fer") },
  };
  client = new LanguageClient("ferrule", "Ferrule", { command, args: ["lsp"] }, options);
  return client.start();
};

exports.deactivate = () => client?.stop();
