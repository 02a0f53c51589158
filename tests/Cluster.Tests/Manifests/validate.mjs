// Checks rendered manifests, on standard input, against the schemas of Kubernetes, cert-manager and the Prometheus
// Operator. Prints one line for each object: "ok", or what is wrong with it.
import { text } from "node:stream/consumers";
import { parseAllDocuments } from "yaml";

/** @type {Record<string, string>} */
const packages = {
  "cert-manager.io/v1": "@kubernetes-models/cert-manager",
  "monitoring.coreos.com/v1": "@kubernetes-models/prometheus-operator",
};

for (const document of parseAllDocuments(await text(process.stdin))) {
  const object = document.toJS();
  try {
    const from = packages[object.apiVersion] ?? "kubernetes-models";
    const models = await import(`${from}/${object.apiVersion}/${object.kind}`);
    new models[object.kind](object).validate();
    console.log("ok");
  } catch (error) {
    console.log(`${object.kind} ${object.metadata?.name}: ${String(error).split("\n")[0]}`);
  }
}
