{%- macro counts(tests) -%}
tests="{{ tests.len() }}" failures="{{ self::count(tests, Status::Failure) }}" errors="{{ self::count(tests, Status::Error) }}"
{%- endmacro -%}
<?xml version="1.0" encoding="UTF-8"?>
{%- let suites = self.suites() %}
<testsuites name="backstack" {{ counts(self::all(suites.as_slice())) }} time="{{ self.0.timings.seconds|fmt("{:.3}") }}">
{%- for (suite, tests) in suites.iter() %}
  <testsuite name="{{ suite }}" {{ counts(tests) }} skipped="{{ self::count(tests, Status::Skipped) }}">
  {%- if loop.first %}
    <properties>
    {%- for (name, value) in self.0.facts() %}
      <property name="{{ name }}" value="{{ value }}"/>
    {%- endfor %}
    </properties>
  {%- endif %}
  {%- for test in tests %}
    <testcase classname="backstack.{{ suite }}" name="{{ test.name }}"
    {%- if test.outcome != Status::Passed -%}
      ><{{ test.outcome }} message="{{ test.message }}">
      {%- for line in test.body.lines() %}{{ line }}
{% endfor -%}
      </{{ test.outcome }}></testcase>
    {%- else if test.message.is_empty() -%}
      />
    {%- else -%}
      ><system-out>{{ test.message }}</system-out></testcase>
    {%- endif %}
  {%- endfor %}
  </testsuite>
{%- endfor %}
</testsuites>
{# Keeps the last newline. #}
