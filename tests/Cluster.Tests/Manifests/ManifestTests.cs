using System.Text.RegularExpressions;
using k8s.Models;

namespace Guardian.Cluster.Tests.Manifests;

public sealed class ManifestTests
{
    [Theory, MemberData(nameof(Overlay.Names), MemberType = typeof(Overlay))]
    public async Task Every_object_fits_its_schema(string name)
    {
        var overlay = await Overlay.RenderAsync(name);
        var node = Prerequisites.Program("node");
        Assert.SkipUnless(
            Directory.Exists(Path.Combine(Prerequisites.Repository, "node_modules", "kubernetes-models")),
            "The npm packages are not installed: run npm ci."
        );

        // The last object is wrong on purpose.
        var verdicts = await Tool.RunAsync(
            node,
            ["tests/Cluster.Tests/Manifests/validate.mjs"],
            $"{overlay.Yaml}\n---\napiVersion: cert-manager.io/v1\nkind: Certificate\nspec: {{}}\n"
        );

        var lines = verdicts.TrimEnd().Split('\n');
        Assert.Equal(overlay.Yaml.Split("\n---\n").Select(_ => "ok"), lines[..^1]);
        Assert.Contains("required", lines[^1]);
    }

    [Theory, MemberData(nameof(Overlay.Names), MemberType = typeof(Overlay))]
    public async Task Pods_run_unprivileged_with_bounded_memory_and_no_secret_in_the_manifests(string name)
    {
        var overlay = await Overlay.RenderAsync(name);
        var stores = overlay.All<V1StatefulSet>().Select(set => set.Spec.Template.Spec);

        Assert.Equal("restricted", overlay.All<V1Namespace>().Single().GetLabel("pod-security.kubernetes.io/enforce"));
        Assert.Empty(overlay.All<V1Secret>());
        foreach (var pod in stores.Prepend(overlay.Pod))
        {
            Assert.Equal((true, false), (pod.SecurityContext.RunAsNonRoot, pod.AutomountServiceAccountToken));
            Assert.Equal("RuntimeDefault", pod.SecurityContext.SeccompProfile.Type);
            var container = Assert.Single(pod.Containers);
            var rights = container.SecurityContext;
            Assert.Equal((true, false), (rights.ReadOnlyRootFilesystem, rights.AllowPrivilegeEscalation));
            Assert.Equal(["ALL"], rights.Capabilities.Drop);
            Assert.Equal(["cpu", "memory"], container.Resources.Requests.Keys.Order());
            Assert.Contains("memory", container.Resources.Limits.Keys);
            Assert.All(
                container.Env.Where(variable => Regex.IsMatch(variable.Name, "(PASS|PASSWORD|SECRET)$")),
                variable => Assert.NotNull(variable.ValueFrom?.SecretKeyRef)
            );
        }
    }

    [Theory, MemberData(nameof(Overlay.Names), MemberType = typeof(Overlay))]
    public async Task Silos_have_no_rights_and_no_role_reaches_their_keys(string name)
    {
        var overlay = await Overlay.RenderAsync(name);

        Assert.Equal(overlay.Pod.ServiceAccountName, overlay.All<V1ServiceAccount>().Single().Name());
        Assert.Empty(overlay.All<V1ClusterRoleBinding>());
        Assert.All(overlay.All<V1RoleBinding>().Single().Subjects, subject => Assert.Equal("Group", subject.Kind));
        Assert.All(overlay.All<V1Role>().Single().Rules, rule =>
        {
            Assert.Empty(rule.Resources.Intersect(["*", "secrets", "pods/exec"]));
            Assert.Empty(rule.Verbs.Except(["get", "list", "watch", "delete"]));
        });
    }

    [Theory, MemberData(nameof(Overlay.Names), MemberType = typeof(Overlay))]
    public async Task Three_silos_are_spread_and_go_one_at_a_time(string name)
    {
        var overlay = await Overlay.RenderAsync(name);
        var (silos, budget) = (overlay.Silos.Spec, overlay.All<V1PodDisruptionBudget>().Single().Spec);
        var labels = silos.Template.Metadata.Labels;

        Assert.Equal((3, "0"), (silos.Replicas, silos.Strategy.RollingUpdate.MaxUnavailable.Value));
        Assert.Equal("1", budget.MaxUnavailable.Value);
        Assert.Equal(labels, budget.Selector.MatchLabels);
        Assert.Equal(labels, silos.Selector.MatchLabels);
        var spread = overlay.Pod.TopologySpreadConstraints.Single(rule => rule.TopologyKey == "kubernetes.io/hostname");
        Assert.Equal(labels, spread.LabelSelector.MatchLabels);
    }

    [Theory, MemberData(nameof(Overlay.Names), MemberType = typeof(Overlay))]
    public async Task Only_the_http_port_is_public_and_each_other_is_open_to_whom_it_serves(string name)
    {
        var overlay = await Overlay.RenderAsync(name);
        var policies = overlay.All<V1NetworkPolicy>().ConvertAll(policy => policy.Spec);
        var labels = overlay.Silos.Spec.Template.Metadata.Labels;
        IEnumerable<string> Admitted(string port) =>
            policies
                .Where(policy => policy.PodSelector.MatchLabels?.SequenceEqual(labels) == true)
                .SelectMany(policy => policy.Ingress ?? [])
                .Where(rule => rule.Ports.Any(open => open.Port.Value == $"{overlay.Port(port)}"))
                .SelectMany(rule => rule.FromProperty)
                .Select(peer =>
                    peer.NamespaceSelector?.MatchLabels.Keys.Single() ?? peer.PodSelector.MatchLabels.Values.Single()
                );

        Assert.Contains(policies, policy =>
            policy is { PodSelector: { MatchLabels: null, MatchExpressions: null }, Ingress: null, Egress: null }
            && policy.PolicyTypes.Count == 2
        );
        Assert.Equal(["guardian"], Admitted("silo"));
        Assert.Equal(["guardian/monitoring"], Admitted("monitoring"));
        Assert.Equal(name == "guardian" ? [] : ["guardian/backend"], Admitted("gateway"));
        Assert.Contains("guardian/ingress", Admitted("http"));

        var ingress = overlay.All<V1Ingress>().Single().Spec;
        var (rule, services) = (ingress.Rules.Single(), overlay.All<V1Service>());
        var backend = rule.Http.Paths.Single().Backend.Service;
        var service = services.Single(candidate => candidate.Name() == backend.Name).Spec;
        Assert.Equal(labels, service.Selector);
        Assert.Equal("http", service.Ports.Single(port => port.Name == backend.Port.Name).TargetPort.Value);
        Assert.All(services, each => Assert.Null(each.Spec.Type));
        Assert.Equal([rule.Host], ingress.Tls.Single().Hosts);
        Assert.Contains($"\"https://{rule.Host}\"", overlay.All<V1ConfigMap>().Single().Data["guardian.json"]);
    }

    [Theory, MemberData(nameof(Overlay.Names), MemberType = typeof(Overlay))]
    public async Task Link_local_addresses_are_open_for_dns_and_nothing_else(string name)
    {
        var rules = (await Overlay.RenderAsync(name))
            .All<V1NetworkPolicy>()
            .SelectMany(policy => policy.Spec.Egress ?? []);
        var resolver = System.Net.IPAddress.Parse("169.254.20.10");
        bool Holds(string network) => System.Net.IPNetwork.Parse(network).Contains(resolver);

        var ports = rules
            .Where(rule =>
                rule.To.Any(peer => peer.IpBlock is { } block && Holds(block.Cidr) && block.Except?.Any(Holds) != true)
            )
            .SelectMany(rule => rule.Ports);

        Assert.Equal(["TCP 53", "UDP 53"], ports.Select(port => $"{port.Protocol ?? "TCP"} {port.Port.Value}").Order());
    }

    [Fact]
    public void Image_is_built_with_every_file_of_build_settings()
    {
        var root = new DirectoryInfo(Prerequisites.Repository);
        var copied = File.ReadLines(Path.Combine(root.FullName, "Dockerfile"))
            .Where(line => line.StartsWith("COPY ", StringComparison.Ordinal))
            .SelectMany(line => line.Split(' '));

        Assert.Empty(root.GetFiles("Directory.*").Select(file => file.Name).Except(copied));
    }

    [Fact]
    public void Runbook_has_a_section_for_each_alert_and_for_no_other()
    {
        var runbook = File.ReadAllText(Path.Combine(Prerequisites.Repository, "docs", "operators", "runbook.md"));

        Assert.NotEmpty(AlertRules.Names);
        Assert.Equal(
            AlertRules.Names,
            Regex.Matches(runbook, @"### (Guardian\w+)").Select(match => match.Groups[1].Value)
        );
    }
}
