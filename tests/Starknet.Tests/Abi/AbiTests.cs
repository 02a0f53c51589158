using System.Text.Json;
using Guardian.Starknet.Abi;
using Guardian.Starknet.Hashing;

namespace Guardian.Starknet.Tests.Abi;

public sealed class AbiTests
{
    private const string Units = "core::array::Array::<()>";

    private static readonly string Sample = File.ReadAllText(StockEncodingTests.SamplePath);

    [Theory]
    [InlineData("core::integer::i8", "-128", "-128")]
    [InlineData("core::integer::u256", "340282366920938463463374607431768211457", "1 1")]
    [InlineData("core::felt252", "\"'ab'\"", "24930")]
    [InlineData("(x: felt, y: (a : felt, b: felt))", """{"y": {"b": 3, "a": 2}, "x": 1}""", "1 2 3")]
    [InlineData("(core::bool,)", "[true]", "1")]
    [InlineData("core::option::Option::<felt>", "null", "1")]
    [InlineData("core::result::Result::<(), felt>", """{"Err": 7}""", "1 7")]
    [InlineData("Tree", """{"children": [{"children": []}]}""", "1 0")]
    [InlineData(Units, "[[], []]", "2")]
    [InlineData("core::byte_array::ByteArray", """{"data":[],"pending_word":255,"pending_word_len":1}""", "0 255 1")]
    public void A_value_encodes_and_what_it_decodes_to_encodes_the_same(string type, string json, string felts)
    {
        var function = Taking(type);
        Assert.Equal(Felts(felts), function.EncodeArguments(JsonElement.Parse($"[{json}]")));
        var decoded = JsonSerializer.SerializeToElement(function.DecodeArguments(Felts(felts)));
        Assert.Equal(Felts(felts), function.EncodeArguments(decoded));
    }

    [Theory]
    [InlineData("core::integer::u8", "256", "f.x is out of range for a u8: 256")]
    [InlineData("core::integer::u256", "-1", "f.x is out of range for a u256")]
    [InlineData("core::integer::i8", "128", "f.x is out of range for an i8")]
    [InlineData("core::integer::u64", "1e3", "f.x must be a u64")]
    [InlineData("core::integer::u64", "1.5", "but is 1.5")]
    [InlineData("core::felt252", "\"abc\"", "or a 'short string'")]
    [InlineData("core::bool", "1", "f.x must be true or false")]
    [InlineData("core::zeroable::NonZero::<core::integer::u256>", "0", "f.x must not be zero")]
    [InlineData("core::option::Option::<felt>", "\"Some\"", "f.x needs a value")]
    [InlineData("core::option::Option::<felt>", "5", "one of the variants Some, None")]
    [InlineData("(felt, felt)", "[1]", "f.x must have 2 items")]
    [InlineData("Tree", """{"children": [{}]}""", "f.x.children[0].children is missing")]
    [InlineData("Tree", """{"children": [], "children": []}""", "f.x.children is given twice")]
    [InlineData("Tree", """{"child": []}""", "f.x has no member 'child'")]
    [InlineData("core::byte_array::ByteArray", "\"\\ud800\"", "f.x holds text that is not valid Unicode")]
    [InlineData("felt*", "[]", "which the ABI does not define")]
    public void A_value_that_does_not_fit_is_refused_by_its_place(string type, string json, string message) =>
        Refused(message, () => Taking(type).EncodeArguments(JsonElement.Parse($"[{json}]")));

    [Theory]
    [InlineData("core::integer::u8", "256", "f.x is out of range for a u8")]
    [InlineData("core::integer::i8", "-129", "f.x is out of range for an i8")]
    [InlineData("core::integer::u256", "1 -1", "f.x has a limb of over 128 bits")]
    [InlineData("core::bool", "2", "f.x must start with a bool")]
    [InlineData("felt", "1 2", "f takes 1 felts, but there are 2")]
    [InlineData("core::array::Array::<felt>", "3 1", "f.x[1] is missing")]
    [InlineData("core::array::Array::<felt>", "-1", "f.x must start with an array's length")]
    [InlineData("core::byte_array::ByteArray", "9999999999 0 0", "f.x is not a well-formed ByteArray")]
    [InlineData($"core::array::Array::<{Units}>", "2 90000 90000", "past the limit of 100000 values")]
    [InlineData("[(); 2000000000]", "0", "past the limit of 100000 values")]
    [InlineData("Loop", "0", "nested more than 32 deep")]
    public void Felts_that_do_not_fit_are_refused_by_their_place(string type, string felts, string message) =>
        Refused(message, () => Taking(type).DecodeArguments(Felts(felts)));

    [Fact]
    public void A_nested_event_has_a_key_for_each_enum_and_a_flat_one_does_not()
    {
        var (abi, till, sold) = (ContractAbi.Parse(Sample), Keccak.Selector("Till"), Keccak.Selector("Sold"));
        var nested = abi.Decode(new(Address.Zero, [till, sold, 9u, 0u], [2u]))!;
        Assert.Equal(("Till.Sold", """{"count":"2","price":"9"}"""), (nested.Name, nested.Fields.ToJsonString()));
        Assert.Equal("Sold", abi.Decode(new(Address.Zero, [sold, 9u, 0u], [2u]))!.Name);
        Assert.Null(abi.Decode(new(Address.Zero, [till], [])));
        Refused("Sold.price is missing", () => abi.Decode(new(Address.Zero, [sold], [2u, 9u, 0u])));
    }

    [Fact]
    public void An_abi_is_found_in_a_class_as_text_or_as_json_and_in_a_reply()
    {
        var text = JsonSerializer.Serialize(new { abi = Sample });
        Assert.All([text, $$"""{"abi": {{Sample}}}""", $$"""{"result": {{text}}}"""], json =>
            Assert.Equal("owner", Assert.Single(ContractAbi.Parse(json).Constructor.Inputs).Name)
        );
    }

    [Fact]
    public void A_name_that_is_no_identifier_is_refused() =>
        Refused("items[0].name must be a name", () =>
            ContractAbi.Parse(Sample.Replace("\"order\"", "\"order\\u001b[2J\""))
        );

    [Theory]
    [InlineData(1, "nested more than 32 deep")]
    [InlineData(4, "past the limit of 4096 events")]
    public void A_tree_of_events_is_bounded(int branches, string message)
    {
        var levels = branches == 1 ? 40 : 20;
        var abi = Enumerable
            .Range(0, levels + 1)
            .Select(level => new
            {
                type = "event",
                name = $"E{level}",
                kind = "enum",
                variants = Enumerable
                    .Range(0, level == levels ? 0 : branches)
                    .Select(i => new
                    {
                        name = $"V{i}",
                        type = $"E{level + 1}",
                        kind = "flat",
                    }),
            });
        Refused(message, () => ContractAbi.Parse(JsonSerializer.Serialize(abi)));
    }

    private static void Refused(string message, Func<object?> act) =>
        Assert.Contains(message, Assert.Throws<FormatException>(act).Message);

    private static Felt[] Felts(string text) =>
        [.. text.Split(' ').Select(word => word[0] == '-' ? -Felt.Parse(word.AsSpan(1)) : Felt.Parse(word))];

    private static AbiFunction Taking(string type) =>
        ContractAbi
            .Parse(
                $$"""
                [
                  {"type": "struct", "name": "Tree", "members": [{"name": "children", "type": "core::array::Array::<Tree>"}]},
                  {"type": "struct", "name": "Loop", "members": [{"name": "again", "type": "Loop"}]},
                  {"type": "function", "name": "f", "inputs": [{"name": "x", "type": "{{type}}"}], "outputs": []}
                ]
                """
            )
            .Functions[0];
}
