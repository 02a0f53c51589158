using System.Net.Http.Headers;
using System.Text;

namespace Guardian.Starknet.Rpc;

/// <summary>
/// A Starknet node's URL. Providers put the API key in its path, query or user name, so only the origin is shown.
/// </summary>
internal sealed class NodeUrl
{
    // Shorter path segments are words such as "rpc", "v0_10" and "starknet", which errors use in their own right.
    private const int ShortestKeyInPath = 12;

    private readonly Uri url;
    private readonly string[] secrets;

    public NodeUrl(Uri url)
    {
        if (!url.IsAbsoluteUri || url.Scheme is not ("http" or "https"))
            throw new ArgumentException("A node's URL must start with http:// or https://.", nameof(url));

        this.url = url;
        var inPath = url.AbsolutePath.Split('/').Where(segment => segment.Length >= ShortestKeyInPath);
        var inQuery = url.Query.TrimStart('?').Split('&').Select(pair => pair.Split('=', 2)[^1]);
        secrets =
        [
            .. inPath
                .Concat(inQuery)
                .Concat(url.UserInfo.Split(':'))
                .Append(url.PathAndQuery)
                .SelectMany(secret => new[] { secret, Uri.UnescapeDataString(secret) })
                .Where(secret => secret.Length > 4)
                .OrderByDescending(secret => secret.Length),
        ];
    }

    public HttpRequestMessage NewPost()
    {
        var request = new HttpRequestMessage(HttpMethod.Post, url);

        // HttpClient would drop a user name and password silently.
        if (url.UserInfo != "")
        {
            var pair = Uri.UnescapeDataString(url.UserInfo.Contains(':') ? url.UserInfo : url.UserInfo + ":");
            request.Headers.Authorization = new AuthenticationHeaderValue(
                "Basic",
                Convert.ToBase64String(Encoding.UTF8.GetBytes(pair))
            );
        }

        return request;
    }

    /// <summary>Hides the API key in a node's error, since some echo a key that they reject.</summary>
    public string Redact(string text)
    {
        foreach (var secret in secrets)
        {
            text = text.Replace(secret, "***");

            // An excerpt may have cut the key short.
            for (var length = secret.Length - 1; length > 2; length--)
                text = text.Replace(secret[..length] + "...", "***...");
        }

        return text;
    }

    public override string ToString() => $"{url.Scheme}://{url.Authority}";
}
