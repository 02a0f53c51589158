using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Guardian.Silo.Pages;

/// <summary>The pages' files. They are all that a GET reaches, so opening a link changes nothing.</summary>
internal static class Assets
{
    private const string Prefix = "assets/";

    private static readonly Dictionary<string, string> Types = new()
    {
        [".css"] = "text/css; charset=utf-8",
        [".js"] = "text/javascript; charset=utf-8",
        [".svg"] = "image/svg+xml",
    };

    /// <summary>Each is the same shell, which the script of that name fills.</summary>
    private static readonly (string Name, string Title, string Summary)[] Pages =
    [
        ("account", "Your account", "Loading…"),
        ("answer", "Answer your guardian", "Loading…"),
        (
            "passkey",
            "Make a passkey for this guardian",
            "With it you tell this guardian that a request is really yours."
        ),
    ];

    public static void Map(IEndpointRouteBuilder routes)
    {
        var assembly = typeof(Assets).Assembly;
        foreach (var name in assembly.GetManifestResourceNames())
        {
            if (
                name.StartsWith(Prefix, StringComparison.Ordinal)
                && Types.TryGetValue(Path.GetExtension(name), out var type)
            )
            {
                routes.MapGet(name, () => Results.Stream(assembly.GetManifestResourceStream(name)!, type));
            }
        }

        using var reader = new StreamReader(assembly.GetManifestResourceStream($"{Prefix}shell.html")!);
        var shell = reader.ReadToEnd();
        foreach (var (name, title, summary) in Pages)
        {
            var page = shell.Replace("{page}", name).Replace("{title}", title).Replace("{summary}", summary);
            routes.MapGet(name, () => Results.Content(page, "text/html; charset=utf-8"));
        }
    }
}
