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
        [".html"] = "text/html; charset=utf-8",
        [".css"] = "text/css; charset=utf-8",
        [".js"] = "text/javascript; charset=utf-8",
        [".svg"] = "image/svg+xml",
    };

    public static void Map(IEndpointRouteBuilder routes)
    {
        var assembly = typeof(Assets).Assembly;
        foreach (
            var name in assembly
                .GetManifestResourceNames()
                .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
        )
        {
            var extension = Path.GetExtension(name);
            var route = extension == ".html" ? Path.GetFileNameWithoutExtension(name) : name;
            routes.MapGet(route, () => Results.Stream(assembly.GetManifestResourceStream(name)!, Types[extension]));
        }
    }
}
