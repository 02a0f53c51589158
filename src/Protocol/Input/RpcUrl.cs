namespace Guardian.Protocol.Input;

/// <summary>The URL of a Starknet node, as a user gave it.</summary>
internal static class RpcUrl
{
    /// <summary>The text is not repeated in the error, since a node's URL may hold an API key.</summary>
    public static Uri Parse(string text, string setting) =>
        Uri.TryCreate(text.Trim(), UriKind.Absolute, out var url) && url.Scheme is "http" or "https"
            ? url
            : throw new InputException($"{setting} must be an http or https URL, such as http://127.0.0.1:5050/rpc.");
}
