using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;
using Guardian.Protocol.Input;

namespace Guardian.Silo.Settings;

/// <summary>Adds a peer to guardian.json by inserting text, so that the operator's comments and layout stay.</summary>
internal static partial class PeerList
{
    /// <exception cref="InputException">The settings would be wrong with it, and are left as they were.</exception>
    public static void Add(string path, NodeConfig.PeerSection peer)
    {
        var config = NodeConfig.Load(path);
        new SettingsReader(path, config with { Peers = [.. config.Peers, peer] }, _ => null).Peers();

        var target = File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path;
        var text = Insert(Encoding.UTF8.GetBytes(UserFile.ReadText(path)), Entry(peer)) + "\n";
        var draft = $"{target}.{Path.GetRandomFileName()}";
        try
        {
            // A copy has the file's permissions, which matter when an RPC URL holds an API key.
            File.Copy(target, draft);
            File.WriteAllText(draft, File.ReadAllText(target).Contains("\r\n") ? text.Replace("\n", "\r\n") : text);
            NodeConfig.Load(draft);
            File.Move(draft, target, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    private static string Entry(NodeConfig.PeerSection peer)
    {
        (string Name, string? Value)[] members =
        [
            ("name", peer.Name),
            ("url", peer.Url),
            ("page_url", peer.PageUrl),
            ("key", peer.Key),
        ];
        var written = members
            .Where(member => member.Value is not null)
            .Select(member =>
                $"\"{member.Name}\": \"{JsonEncodedText.Encode(member.Value!, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\""
            );
        return $"{{ {string.Join(", ", written)} }}";
    }

    private static string Insert(byte[] utf8, string entry)
    {
        var json = new Utf8JsonReader(
            utf8,
            new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }
        );
        json.Read();
        var lastEnd = (int)json.BytesConsumed;
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            var isPeers = json.GetString()!.Trim().Equals("peers", StringComparison.OrdinalIgnoreCase);
            json.Read();
            if (isPeers)
            {
                for (
                    lastEnd = (int)json.BytesConsumed;
                    json.Read() && json.TokenType != JsonTokenType.EndArray;
                    lastEnd = (int)json.BytesConsumed
                )
                    json.Skip();
                return Append(utf8, lastEnd, (int)json.TokenStartIndex, $"\n    {entry}\n  ");
            }

            json.Skip();
            lastEnd = (int)json.BytesConsumed;
        }

        return Append(utf8, lastEnd, (int)json.TokenStartIndex, $"\n  \"peers\": [\n    {entry}\n  ]\n");
    }

    /// <param name="lastEnd">Where the last value ends, or else the opening bracket.</param>
    /// <param name="closing">Where the closing bracket is. Only comments and a comma can lie between the two.</param>
    private static string Append(byte[] utf8, int lastEnd, int closing, string addition)
    {
        string Text(Range range) => Encoding.UTF8.GetString(utf8[range]);

        var gap = Text(lastEnd..closing).TrimEnd();
        var needsComma = utf8[lastEnd - 1] != '[' && !Comment().Replace(gap, "").Contains(',');
        return Text(..lastEnd) + (needsComma ? "," : "") + gap + addition + Text(closing..);
    }

    [GeneratedRegex(@"//.*|/\*[\s\S]*?\*/")]
    private static partial Regex Comment();
}
