using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Unicode;

namespace Guardian.Silo.Operating;

/// <summary>Markup. Only a template's own text is taken as such: whatever is put into one is escaped.</summary>
internal sealed class Html
{
    private static readonly HtmlEncoder Encoder = HtmlEncoder.Create(UnicodeRanges.All);

    private readonly string markup;

    private Html(string markup) => this.markup = markup;

    public static Html None { get; } = new("");

    public static Html Of(Template template) => new(template.Text.ToString());

    public override string ToString() => markup;

    [InterpolatedStringHandler]
    internal readonly struct Template(int literalLength, int formattedCount)
    {
        public StringBuilder Text { get; } = new(literalLength + 16 * formattedCount);

        public void AppendLiteral(string markup) => Text.Append(markup);

        public void AppendFormatted<T>(T value) =>
            Text.Append(
                value switch
                {
                    Html html => html.markup,
                    IEnumerable<Html> parts => string.Concat(parts),
                    _ => Encoder.Encode(Convert.ToString(value, CultureInfo.InvariantCulture) ?? ""),
                }
            );
    }
}
