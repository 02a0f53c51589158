using System.Text;
using System.Text.Json;
using Guardian.Starknet.Classes;

namespace Guardian.Starknet.Tests.Classes;

// The expected hashes are what starknet.js 10.8.0 gives for these classes.
public class ClassHashTests
{
    private const string Sierra = """
        {"sierra_program": ["0x1", "0x2"], "contract_class_version": "0.1.0",
         "entry_points_by_type": {"EXTERNAL": [{"selector": "0x5", "function_idx": 1}], "L1_HANDLER": [],
           "CONSTRUCTOR": [{"selector": "0x6", "function_idx": 0}]},
         "abi": [ {"type":"struct",
           "name":"Span::\u003c(a, b)>","members":[ ]} ]}
        """;

    private const string Casm = """
        {"bytecode": ["0x1", "0x7fffffffffffffff", "0x8000000000000000"], "bytecode_segment_lengths": SEGMENTS,
         "entry_points_by_type": {"L1_HANDLER": [], "CONSTRUCTOR": [],
           "EXTERNAL": [{"selector": "0x5", "offset": 1, "builtins": ["range_check", "poseidon"]}]}}
        """;

    [Fact]
    public void A_sierra_class_hashes_the_same_from_the_compiler_and_in_rpc_form()
    {
        var sierra = SierraClass.Parse(Encoding.UTF8.GetBytes(Sierra));
        Assert.Equal("""[{"type": "struct", "name": "Span::<(a, b)>", "members": []}]""", sierra.Abi);
        Assert.Equal("0x1438318548d6550e5e39d315355e6d294ac993d1c785844f0a404d1e93c05c4", sierra.Hash.ToString());
        Assert.Equal(sierra.Hash, Hash(JsonSerializer.Serialize(sierra.ToJson())));
    }

    [Theory]
    [InlineData("null", "0x24e1d9582dcb382011119ae84e4f35311e7c70394fa2a604002cf848fb51c85")]
    [InlineData("[1, 2]", "0x194827465d9e9cd617ef880906af6223b1b16c7c4d5d1d8fe2a4aabba147257")]
    [InlineData("[[1, 1], 1]", "0x65b18c93bf1e3e95487a6f04c90f04ea183ed87335c8e098233939355d85a09")]
    public void A_compiled_class_hashes_by_its_segments(string segments, string expected) =>
        Assert.Equal(expected, Hash(Casm.Replace("SEGMENTS", segments)).ToString());

    [Theory]
    [InlineData(Casm, "SEGMENTS", "[1, 1]", "must add up to the bytecode's 3 felts")]
    [InlineData(Casm, "SEGMENTS", "[2, 2147483647]", "must add up to")]
    [InlineData(Casm, "SEGMENTS", "[-1, 4]", "bytecode_segment_lengths[0] must be a whole number")]
    [InlineData(Sierra, "0.1.0", "0.2.0", "contract_class_version must be 0.1.0")]
    [InlineData(Sierra, "\"0x2\"", "2", "sierra_program[1] must be a felt")]
    [InlineData(Sierra, "sierra_program", "program", "Cairo 0")]
    [InlineData(Sierra, "sierra_program", "other", "neither sierra_program nor bytecode")]
    [InlineData(Sierra, "\"abi\"", "\"other\"", "abi is missing")]
    public void A_bad_class_is_refused_by_name(string json, string original, string changed, string expected) =>
        Assert.Contains(expected, Assert.Throws<FormatException>(() => Hash(json.Replace(original, changed))).Message);

    private static Felt Hash(string json) => ClassFile.Parse(Encoding.UTF8.GetBytes(json)).Hash;
}
