using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Guardian.Protocol.Input;

namespace Guardian.Protocol.Votes;

/// <summary>A well-formed ballot that was read from a file. Its signatures are yet to be checked.</summary>
internal sealed record BallotFile(string Path, SignedBallot Signed, Felt Hash)
{
    public const int MaxBytes = 1 << 20;

    public static readonly TimeSpan MaxLifetime = TimeSpan.FromDays(30);

    // Unknown members are refused: a voter would not be shown them, and a misspelt "votes" would lose votes.
    private static readonly JsonSerializerOptions Options = new(ProtocolJson.Options)
    {
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        ReadCommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
        WriteIndented = true,
        NewLine = "\n",
    };

    public Ballot Ballot => Signed.Ballot;

    public static BallotFile Read(string path) => UserFile.Parse(path, utf8 => Parse(path, utf8), MaxBytes);

    /// <summary>Refuses a path that cannot be written, before anyone is asked to sign.</summary>
    public static void RequireFree(string path)
    {
        if (string.IsNullOrWhiteSpace(path))
            throw new InputException("A file's name is empty.");
        if (System.IO.Path.Exists(path))
            throw new InputException($"{path} exists already, and is never overwritten. Choose another name.");
        if (!Directory.Exists(System.IO.Path.GetDirectoryName(System.IO.Path.GetFullPath(path))))
            throw new InputException($"The folder for {path} does not exist.");
    }

    /// <summary>Writes the whole file or nothing, so that a full disk or a crash costs no earlier vote.</summary>
    public static void Write(string path, SignedBallot signed, bool replace)
    {
        var target = replace ? File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path : path;
        var draft = $"{target}.{System.IO.Path.GetRandomFileName()}";
        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew))
            {
                stream.Write(Encoding.UTF8.GetBytes(JsonSerializer.Serialize(signed, Options) + "\n"));
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, target, replace);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            if (File.Exists(draft))
                File.Delete(draft);
            throw new InputException($"{path} cannot be written, so name another file with --out. {error.Message}");
        }
    }

    private static BallotFile Parse(string path, ReadOnlySpan<byte> utf8)
    {
        try
        {
            var signed = JsonSerializer.Deserialize<SignedBallot>(utf8, Options)
                ?? throw new FormatException("It is not a ballot.");
            return new(path, signed, BallotChecks.CheckedHash(signed));
        }
        catch (JsonException error)
        {
            throw new FormatException(BallotErrors.Explain(error));
        }
        catch (NotSupportedException)
        {
            throw new FormatException("It is not a ballot: an action or a change has no 'type'.");
        }
    }
}
