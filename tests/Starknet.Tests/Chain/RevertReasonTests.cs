using Guardian.Starknet.Abi;
using Guardian.Starknet.Chain;

namespace Guardian.Starknet.Tests.Chain;

public class RevertReasonTests
{
    private const string Magic = "0x46a6158a16a947e5916b2a2ca68501a45e93d7110e81aa2d6438b1c57c879a3";
    private const string EntryPointFailed = "0x454e545259504f494e545f4641494c4544";

    [Theory]
    [InlineData("Error in the called contract (0x5d0a):\nExecution failed. Failure reason: 0x7a7a7a ('zzz').\n", "zzz")]
    [InlineData($"Failure reason:\n(0x6e6f ('no'), 0x7, {EntryPointFailed} ('ENTRYPOINT_FAILED')).\n", "no, 0x7")]
    [InlineData(
        $"(\"Over the cap (by 5), sorry\", {EntryPointFailed} ('ENTRYPOINT_FAILED'))",
        "Over the cap (by 5), sorry"
    )]
    [InlineData($"[\"{Magic}\",\"0x0\",\"0x6869\",\"0x2\",\"{EntryPointFailed}\"]", "hi")]
    [InlineData($"{Magic}, 0xffffffffffffffff", $"{Magic}, 0xffffffffffffffff")]
    [InlineData($"[\"0x6e6f\",\"{EntryPointFailed}\",\"0x6e6f\"]", "no")]
    [InlineData(EntryPointFailed, "ENTRYPOINT_FAILED")]
    [InlineData("The `validate` entry point panicked with 0x626164 ('bad').", "bad")]
    [InlineData(
        "Error at pc=0:1218:\nError message: Too few tokens\n\nUnknown location (pc=0:1614)\n",
        "Too few tokens"
    )]
    [InlineData(
        "Insufficient max L2Gas: max amount: 1, actual used: 2.",
        "Insufficient max L2Gas: max amount: 1, actual used: 2."
    )]
    [InlineData("Invalid nonce. Expected: 0x3132", "Invalid nonce. Expected: 0x3132")]
    [InlineData("\"a\u001b[2Jb\"", "a [2Jb")]
    [InlineData("", "")]
    public void The_innermost_panic_is_made_readable(string trace, string expected) =>
        Assert.Equal(new RevertReason(expected, trace), RevertReason.Parse(trace));

    [Fact]
    public void A_byte_array_of_any_length_reads_back()
    {
        foreach (var text in Enumerable.Range(0, 70).Select(length => "é" + new string('x', length)).Append(""))
        {
            Felt[] felts = [.. ByteArray.Encode(text), 9];
            Assert.True(ByteArray.TryDecode(felts, out var decoded, out var consumed));
            Assert.Equal((text, felts.Length - 1), (decoded, consumed));
            Assert.Equal($"{text}, 0x9", RevertReason.Decode([Felt.Parse(Magic), .. felts]));
        }

        Assert.False(ByteArray.TryDecode([0, 0x6869, 1], out _, out _));
        Assert.False(ByteArray.TryDecode([0, 0, 31], out _, out _));
        Assert.False(ByteArray.TryDecode([1, 0, 0], out _, out _));
    }
}
