using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Guardian.Node.Tests.Releases;

/// <summary>
/// What one version wrote, sent and served, in tests/releases. A folder with a list of checksums is released, and is
/// never written again.
/// </summary>
internal sealed record Release(string Folder)
{
    public const string Checksums = "SHA256SUMS";

    private static readonly JsonSerializerOptions Indented = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static string Root { get; } = Path.Combine(Prerequisites.Repository, "tests", "releases");

    public static string ThisVersion => typeof(Silo.Node).Assembly.GetName().Version!.ToString(3);

    public static bool IsStoring => Environment.GetEnvironmentVariable("GUARDIAN_STORE") is { Length: > 0 };

    public static IEnumerable<string> Released =>
        Directory.GetDirectories(Root).Select(folder => Path.GetFileName(folder)).Where(IsReleased);

    /// <summary>A released version's files, or else those that <paramref name="record"/> writes now.</summary>
    public static async Task<Release> OpenAsync(string version, Func<Release, Task> record)
    {
        if (IsReleased(version))
            return new(Path.Combine(Root, version));
        var release = new Release(IsStoring ? Writable(version) : Path.Combine(AppContext.BaseDirectory, "recorded"));
        Directory.CreateDirectory(release.Folder);
        await record(release);
        return release;
    }

    /// <summary>The folder of a version that is not yet released.</summary>
    public static string Writable(string version) =>
        IsReleased(version)
            ? throw new InvalidOperationException($"{version} is released. Raise Version in Directory.Build.props.")
            : Directory.CreateDirectory(Path.Combine(Root, version)).FullName;

    public string PathOf(string name) => Path.Combine(Folder, name);

    public JsonNode Read(string name) => JsonNode.Parse(File.ReadAllText(PathOf(name)))!;

    public Task WriteAsync(string name, object value) =>
        File.WriteAllTextAsync(PathOf(name), JsonSerializer.Serialize(value, Indented) + "\n");

    private static bool IsReleased(string version) => File.Exists(Path.Combine(Root, version, Checksums));
}
