using System.Text;

namespace Guardian.Cli.Tests;

public sealed class UserFileTests : IDisposable
{
    private const string Casm = """
        {"bytecode": ["0x1"],
         "entry_points_by_type": {"EXTERNAL": [], "L1_HANDLER": [], "CONSTRUCTOR": []}}
        """;

    private readonly Shell shell = new();

    public void Dispose() => shell.Dispose();

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16LE", true)]
    [InlineData("utf-16LE", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    public async Task Encodings_line_endings_and_stray_spaces_change_nothing(string encoding, bool marked)
    {
        var untidy =
            $"{(marked ? "\uFEFF" : "")} "
            + $"\r\n{Casm.ReplaceLineEndings(" \r\n").Replace("0x1", " 0x1 ")}\u00a0\r\n\u001a";
        Assert.Equal(
            await shell.SucceedsAsync("hash", "class", shell.Save("clean", Casm)),
            await shell.SucceedsAsync(
                "hash",
                "class",
                shell.Save("untidy", Encoding.GetEncoding(encoding).GetBytes(untidy))
            )
        );
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData(" \r\n", "is empty")]
    [InlineData("{\"café\": 1}", "not text in UTF-8 or UTF-16")]
    [InlineData("\r\n\r\n{\r\n\"bytecode\": [", "Invalid JSON on line 4")]
    public async Task A_file_that_cannot_be_read_is_named_with_the_cause(string latin1, string expected)
    {
        var path = shell.Save("bad.json", Encoding.Latin1.GetBytes(latin1));
        var error = await shell.FailsAsync("hash", "class", path, "--json");
        Assert.StartsWith($"guardian: {path}", error);
        Assert.Contains(expected, error);
    }

    [Fact]
    public async Task A_file_past_the_limit_is_refused()
    {
        using (var file = File.Create(shell.PathOf("huge")))
            file.SetLength((64 << 20) + 1);
        Assert.Contains("limit of 64 MiB", await shell.FailsAsync("hash", "class", shell.PathOf("huge")));
    }
}
