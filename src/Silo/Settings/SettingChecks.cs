using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Guardian.Protocol.Input;

namespace Guardian.Silo.Settings;

/// <summary>Checks of single values. Each error names the file and the setting.</summary>
internal sealed class SettingChecks(string path)
{
    public InputException Wrong(string setting, string expected) => new($"{path}: {setting} must be {expected}.");

    public int Port(string setting, int port) =>
        port is > 0 and <= IPEndPoint.MaxPort ? port : throw Wrong(setting, "from 1 to 65535");

    public TimeSpan Seconds(string setting, double seconds, double min, double max) =>
        seconds >= min && seconds <= max ? TimeSpan.FromSeconds(seconds) : throw Wrong(setting, $"from {min} to {max}");

    /// <summary>Links and votes travel over these, so plain HTTP is for loopback only.</summary>
    public Uri Url(string setting, string text) =>
        Uri.TryCreate(text.TrimEnd('/') + "/", UriKind.Absolute, out var url)
        && url is { UserInfo: "", Query: "", Fragment: "" }
        && (
            url.Scheme == "https"
            || (url.Scheme == "http" && (url.IsLoopback || url.Host.EndsWith(".localhost", StringComparison.Ordinal)))
        )
            ? url
            : throw Wrong(setting, "an https URL with no query, or an http one on loopback");

    public X509Certificate2Collection Authority(string setting, string file)
    {
        X509Certificate2Collection authority = [];
        try
        {
            authority.ImportFromPemFile(Existing(setting, file));
        }
        catch (CryptographicException)
        {
            authority.Clear();
        }

        return authority.Count > 0 ? authority : throw Wrong(setting, "a PEM file of one or more certificates");
    }

    public string Existing(string setting, string name) =>
        NodeConfig.Beside(path, name) is var file && File.Exists(file)
            ? file
            : throw new InputException($"{path}: {setting} is missing, since {file} does not exist.");
}
