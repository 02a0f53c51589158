using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using Guardian.Protocol;
using Guardian.Protocol.Input;
using Guardian.Silo.Channels;

namespace Guardian.Silo.Settings;

/// <summary>
/// guardian.json, as the operator wrote it. docs/operators/configuration.md describes each setting. It holds no password.
/// </summary>
internal sealed partial record NodeConfig(string Keystore, IReadOnlyList<NodeConfig.RelayerSection> Relayer)
{
    public const string DefaultPath = "guardian.json";

    private const int MaxBytes = 256 << 10;

    private static readonly JsonSerializerOptions Options = new(ProtocolJson.Options)
    {
        AllowTrailingCommas = true,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        NumberHandling = JsonNumberHandling.AllowReadingFromString,
        PropertyNameCaseInsensitive = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        WriteIndented = true,
    };

    public IReadOnlyList<string>? Rpc { get; init; }

    public string? Chain { get; init; }

    public decimal? RelayBudgetStrk { get; init; }

    public string? RpcSocket { get; init; }

    public string? Database { get; init; }

    public PostgresSection? Postgres { get; init; }

    public string Listen { get; init; } = "127.0.0.1:8640";

    public string? PublicUrl { get; init; }

    public string? Name { get; init; }

    public string? Explorer { get; init; }

    public string? AccountClass { get; init; }

    public TlsSection? Tls { get; init; }

    public string? Address { get; init; }

    public ClusterTlsSection? ClusterTls { get; init; }

    public bool? Development { get; init; }

    public IReadOnlyList<string>? Proxies { get; init; }

    public MonitoringSection? Monitoring { get; init; }

    public int? SiloPort { get; init; }

    public int? GatewayPort { get; init; }

    public IReadOnlyList<PeerSection> Peers { get; init; } = [];

    /// <summary>Each is a member of the file, under the name that its <see cref="ChannelType"/> gives.</summary>
    [JsonIgnore]
    public IReadOnlyList<IChannelSection> Channels { get; init; } = [];

    public RabbitmqSection? Rabbitmq { get; init; }

    public TimingSection? Timing { get; init; }

    public static NodeConfig Load(string path, IReadOnlyList<ChannelType>? channelTypes = null) =>
        path == DefaultPath && !Path.Exists(path)
            ? throw new InputException(
                $"{path} does not exist. Name a node's settings with --config, or make them with 'guardian init'. "
                    + "A trial node has none, and prints its keys as it starts."
            )
            : UserFile.Parse(path, utf8 => Parse(utf8, channelTypes ?? ChannelType.All), MaxBytes);

    /// <summary>A file that the settings name, which lies relative to them.</summary>
    public static string Beside(string configPath, string file) =>
        file.Contains('\0')
            ? throw new InputException($"{configPath}: A file's name holds a NUL character.")
            : Path.GetFullPath(file, Path.GetDirectoryName(Path.GetFullPath(configPath))!);

    public string ToJson()
    {
        var json = JsonSerializer.SerializeToNode(this, Options)!;
        foreach (var section in Channels)
            json[ChannelType.All.Single(type => type.SectionType == section.GetType()).Setting] =
                JsonSerializer.SerializeToNode(section, section.GetType(), Options);
        return json.ToJsonString(Options) + "\n";
    }

    private static NodeConfig Parse(ReadOnlySpan<byte> utf8, IReadOnlyList<ChannelType> channelTypes)
    {
        var document = new JsonDocumentOptions
        {
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
            MaxDepth = 8,
            AllowDuplicateProperties = false,
        };
        var tidy =
            Tidy(JsonNode.Parse(utf8, documentOptions: document)) as JsonObject
            ?? throw new FormatException("The settings must be a JSON object.");
        var singles = tidy.Where(member => TakesAList(member.Key) && member.Value is not (null or JsonArray)).ToList();
        foreach (var (name, single) in singles)
            tidy[name] = new JsonArray(single!.DeepClone());

        List<IChannelSection> channels = [];
        foreach (var type in channelTypes)
        {
            var given = tidy.Where(member => member.Key.Equals(type.Setting, StringComparison.OrdinalIgnoreCase))
                .ToList();
            if (given.Count > 1)
                throw new FormatException($"'{type.Setting}' is given twice.");
            if (given is not [var (name, section)])
                continue;

            tidy.Remove(name);
            if (section is not null)
                channels.Add(
                    (IChannelSection)Read(section, type.SectionType, path => $"$.{name}{path.TrimStart('$')}")
                );
        }

        // A single value was wrapped in a list above, so an error must not name its index.
        var config = (NodeConfig)Read(tidy, typeof(NodeConfig), path =>
            singles.Aggregate(path, (text, single) => text.Replace($"$.{single.Key}[0]", $"$.{single.Key}"))
        );
        return config with { Channels = channels };
    }

    /// <param name="pathInFile">Turns a JSON path within <paramref name="json"/> into the one that the operator wrote.</param>
    private static object Read(JsonNode json, Type type, Func<string, string> pathInFile)
    {
        try
        {
            return json.Deserialize(type, Options)!;
        }
        catch (JsonException error)
        {
            var path = pathInFile(error.Path ?? "");
            var setting = path.Length > 2 ? $"'{path[2..]}'" : "The file";
            throw new FormatException(
                Missing().Match(error.Message) is { Success: true } missing
                    ? $"{setting} lacks {missing.Groups[1].Value}."
                : error.Message.Contains("could not be mapped", StringComparison.Ordinal)
                    ? $"{setting} is not a setting. See docs/operators/configuration.md."
                : $"{setting} has a value of the wrong kind, or is given twice."
            );
        }
    }

    private static bool TakesAList(string setting) => setting.ToLowerInvariant() is "rpc" or "relayer" or "proxies";

    /// <summary>Drops the stray spaces around names and values.</summary>
    private static JsonNode? Tidy(JsonNode? node) =>
        node switch
        {
            JsonObject members when members.DistinctBy(member => member.Key.Trim()).Count() < members.Count =>
                throw new FormatException($"{members.GetPath()} has a setting twice."),
            JsonObject members => new JsonObject(
                members.Select(member => KeyValuePair.Create(member.Key.Trim(), Tidy(member.Value)))
            ),
            JsonArray items => new JsonArray([
                .. items.Select(item => Tidy(item) ?? throw new FormatException($"{items.GetPath()} holds a null.")),
            ]),
            JsonValue value when value.TryGetValue(out string? text) => text.Trim(),
            _ => node?.DeepClone(),
        };

    [GeneratedRegex("missing required properties including: (.*)\\.$")]
    private static partial Regex Missing();

    public sealed record RelayerSection(
        string Account,
        string Keystore,
        decimal FeeLimitStrk = 10,
        decimal? LowBalanceStrk = null
    );

    public sealed record PostgresSection(
        string Host,
        string User,
        int Port = 5432,
        string Database = "guardian",
        bool? Tls = null,
        string? Authority = null,
        int MaxConnections = 20
    );

    public sealed record TlsSection(string Certificate, string Key);

    public sealed record ClusterTlsSection(string Certificate, string Key, string Authority);

    public sealed record MonitoringSection(
        string? Listen = null,
        string? Otlp = null,
        double TraceShare = 0.1,
        string Logs = "text"
    );

    public sealed record PeerSection(string Name, string Key, string? Url = null, string? PageUrl = null);

    public sealed record RabbitmqSection(string Url, string User, string? Authority = null);

    public sealed record TimingSection(
        double PollSeconds = 2.5,
        double ReminderSeconds = 60,
        double StandbySeconds = 300,
        double MaxBlockAgeSeconds = 300,
        double ProbeSeconds = 2,
        double DrainSeconds = 0
    );
}
