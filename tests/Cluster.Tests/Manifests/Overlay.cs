using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using k8s;
using k8s.Models;

namespace Guardian.Cluster.Tests.Manifests;

/// <summary>One of deploy/k8s/overlays, as kubectl renders it. Rendering talks to no cluster.</summary>
internal sealed partial class Overlay(string yaml)
{
    private static readonly ConcurrentDictionary<string, Task<Overlay>> Rendered = [];

    public static TheoryData<string> Names =>
        [
            .. Directory
                .GetDirectories(Path.Combine(Prerequisites.Repository, "deploy/k8s/overlays"))
                .Select(folder => Path.GetFileName(folder)),
        ];

    public string Yaml => yaml;

    public V1Deployment Silos => Assert.Single(All<V1Deployment>());

    public V1PodSpec Pod => Silos.Spec.Template.Spec;

    public V1Container Silo => Assert.Single(Pod.Containers);

    public static Task<Overlay> RenderAsync(string name)
    {
        var kubectl = Prerequisites.Program("kubectl");
        return Rendered.GetOrAdd(name, async _ =>
            new(await Tool.RunAsync(kubectl, ["kustomize", $"deploy/k8s/overlays/{name}"]))
        );
    }

    /// <summary>Every object of one of Kubernetes' own kinds. An unknown field is an error.</summary>
    public List<T> All<T>() =>
        [
            .. yaml.Split("\n---\n")
                .Where(document => Kind().Match(document).Groups[1].Value == typeof(T).Name["V1".Length..])
                .Select(document => KubernetesYaml.Deserialize<T>(document, strict: true)),
        ];

    public int Port(IntOrString name) => Silo.Ports.Single(port => port.Name == name.Value).ContainerPort;

    [GeneratedRegex(@"^kind: (\w+)", RegexOptions.Multiline)]
    private static partial Regex Kind();
}
